"""The path of a market with bounds: straight stretches that meet at corners."""

import dataclasses
import math
from functools import cached_property

import numpy as np

from beyond_markowitz.model.frontier import Frontier
from beyond_markowitz.model.paths.bounded.active_set import solve, state_of
from beyond_markowitz.model.paths.bounded.face import Face, Programme
from beyond_markowitz.model.paths.straight import Rule, Stretch

# Two risk tolerances this close, relative to their size, are the same.
_SAME = 1e-12
# How far beyond the end of a stretch, relative to κ, to look for the next one.
_STEP = 1e-10


class BoundedPath:
    """The frontier within bounds. Only the stretches that are asked for are computed.

    Parameters
    ----------
    programme
        The market's data and bounds.
    line
        The market's frontier without bounds, which supplies the first guess.
    """

    def __init__(self, programme: Programme, line: Stretch) -> None:
        self._programme, self._line = programme, line
        # A modest κ for this market, whatever units its returns are in.
        variance = float(programme.std[: programme.risky].min()) ** 2
        self._unit = variance / (float(np.ptp(programme.mean)) or 1.0)
        self._latest: Face | None = None

    def settle(self, rule: Rule, lowest: float) -> tuple[Stretch, float]:
        """The κ from ``lowest`` up that the rule picks, and the stretch it is on.

        The rule is asked about one stretch at a time. If its answer lies beyond an end
        of the stretch, so does the solution, and the bracket closes in. No stretch is
        asked about twice, so the search ends.
        """
        low, high = 0.0 if lowest >= 0 else -math.inf, math.inf
        # All cash is optimal at κ = 0 in every state, so look just above it instead.
        nearly_zero, far = 1e-30 * self._unit, 1e30 * self._unit

        def aim(frontier: Frontier) -> float:
            kappa = max(rule(frontier), lowest) or nearly_zero
            if low < kappa < high and abs(kappa) < far:
                return kappa
            return self._between(low, high) or nearly_zero

        face = self._latest or self._guess(aim(self._line.frontier))
        while True:
            face, probe = solve(face, aim)
            self._latest = face
            start, end = face.span()
            stretch = face.stretch(min(start, probe), max(end, probe))
            kappa = max(rule(face.frontier), lowest)
            if kappa > stretch.end:
                low = nearest = stretch.end
            elif kappa < stretch.start:
                high = nearest = stretch.start
            else:
                return stretch, kappa
            if high - low <= _SAME * min(abs(low), abs(high)) + 2 * nearly_zero:
                # Two neighbours point at each other: the answer is where they meet.
                return stretch, max(nearest if low else 0.0, lowest)

    def _between(self, low: float, high: float) -> float:
        """A κ inside a bracket. An open one is searched in ever longer strides."""
        if math.isfinite(high - low):
            return (low + high) / 2
        if math.isfinite(low):
            return low + 3 * abs(low) + self._unit
        return high - 3 * abs(high) - self._unit if math.isfinite(high) else 0.0

    def _guess(self, kappa: float) -> Face:
        """The face that holds at its bound each weight that would cross it."""
        weights = self._line.weights(kappa)
        if len(weights) < len(self._programme.mean):
            weights = np.append(weights, 1 - weights.sum())
        state = state_of(self._programme, weights)
        if state.all():
            state[weights.argmax()] = 0
        return Face(self._programme, state)

    def stretches(self) -> tuple[Stretch, ...]:
        """Every stretch, from κ = -∞ to ∞. Each starts where the one before ends."""
        return self._stretches

    @cached_property
    def _stretches(self) -> tuple[Stretch, ...]:
        merged: list[Stretch] = []
        for stretch in [*reversed(self._walk(-1)), *self._walk(1)]:
            if merged and _same_line(merged[-1], stretch):
                merged[-1] = dataclasses.replace(merged[-1], end=stretch.end)
            else:
                merged.append(stretch)
        return tuple(merged)

    def _walk(self, side: int) -> list[Stretch]:
        """The stretches from κ = 0 upwards (side 1) or downwards (side -1)."""
        found: list[Stretch] = []
        reached = checked = 0.0
        stride = 1.0

        def just_beyond(_: Frontier) -> float:
            return checked + stride * (checked * _STEP + side * _SAME * self._unit)

        face = self._guess(0.0)
        while math.isfinite(checked):
            face, probe = solve(face, just_beyond)
            end, checked = face.span(leniency=0)[side > 0], face.span()[side > 0]
            if side * end >= side * probe:
                found.append(face.stretch(*sorted((reached, end))))
                reached, stride = end, 1.0
            else:  # Only rounding made this face optimal, so it has no stretch.
                checked = side * max(side * checked, side * probe)
                stride *= 4
        return found


def _same_line(first: Stretch, second: Stretch) -> bool:
    """Whether two neighbouring stretches are one, as after a tie or across κ = 0."""
    turn = np.abs(first.direction - second.direction).max()
    return bool(turn <= _SAME * np.abs(first.direction).max())
