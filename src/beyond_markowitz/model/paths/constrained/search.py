"""Applying a rule to a frontier that is known only one solved point at a time."""

import bisect
import math
from dataclasses import replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from beyond_markowitz.inputs.types import Array
from beyond_markowitz.model.frontier import Frontier
from beyond_markowitz.model.paths.constrained.conic import Conic, Point
from beyond_markowitz.model.paths.straight import Rule, Stretch

# Two risk tolerances this close, relative to their size, are the same.
_SAME = 1e-10
# In the solver's unit of κ: the shortest chord, and where the path is taken to end.
_NEAR, _FAR = 1e-3, 1e7
# The duality gap, as a share of the variance, below which a chord is the path itself,
# and that below which it is good enough to draw or to start a search from.
_EXACT, _ROUGH = 1e-12, 1e-4
# The relative error of a point beside a kink: the root of the solver's tolerance.
_NOISE = 3e-7


class ConstrainedPath:
    """The frontier of a convex set of weights.

    At a trial κ the solver gives a mean m and a variance v. For any slope s, the
    frontier with R = m - κs and V = v - κ²s touches the true one there. So a rule's
    answer for it tells on which side of κ the solution lies, and equals κ at the
    solution. With s = Δm/Δκ from the last two trials, that answer is the next trial.
    """

    def __init__(self, conic: Conic) -> None:
        self._conic, self._far = conic, _FAR * conic.unit

    def settle(self, rule: Rule, lowest: float) -> tuple[Stretch, float]:
        """The κ from ``lowest`` up that the rule picks, and a stretch that holds it."""
        least = min(max(lowest, -self._far), self._far)
        low, high, steps = -math.inf, math.inf, [math.inf, math.inf]
        solved: list[Point] = []
        before, slope = None, self._conic.line.frontier.slope
        trial = rule(self._conic.line.frontier)
        trial = max(trial if abs(trial) < self._far else 0.0, least)
        while True:
            point = self._at(trial, solved)
            if before and abs(trial - before.kappa) > 1e-7 * abs(trial):
                slope = self._slope(before, point)
            stretch = self._from_cash(point) or self._touching(point, slope)
            kappa = max(rule(stretch.frontier), lowest)
            if abs(kappa - trial) <= _SAME * abs(trial):
                return stretch, kappa
            if abs(trial) == self._far and kappa / trial > 1:
                return self._beyond(point), kappa
            low, high = (trial, high) if kappa > trial else (low, trial)
            if high - low <= _SAME * (abs(trial) + _NEAR * self._conic.unit):
                return stretch, trial
            kappa = min(max(kappa, least), self._far) if math.isfinite(kappa) else kappa
            # A step that is not half the one before last is not converging.
            if not (low < kappa < high and abs(kappa - trial) < steps[-2] / 2):
                kappa = max(self._between(low, high), least)
            steps.append(abs(kappa - trial))
            before, trial = point, kappa

    def _from_cash(self, point: Point) -> Stretch | None:
        """The capital market line, if the point is on it: κ(mean - rate) = variance.

        Rules tell ties by V = 0 and R = rate, so there these must be free of noise.
        """
        rate, variance = self._conic.rate, self._moments(point.weights)[1]
        if rate is None or (point.kappa == 0 and variance > 0):
            return None
        if point.kappa == 0:
            return self._leaving_cash
        slope = float(self._conic.excess @ point.weights) / point.kappa
        # Far out, every open path nears a line from cash without being one.
        noise = _NOISE * min(variance, 10 * math.sqrt(variance * self._conic.risk))
        if abs(point.kappa * point.kappa * slope - variance) > noise:
            return None
        frontier = Frontier(rate, 0.0, max(slope, 0.0))
        return Stretch(
            frontier, np.zeros_like(point.weights), point.weights / point.kappa
        )

    @cached_property
    def _leaving_cash(self) -> Stretch:
        """The path's first piece, seen from so near that no limit has yet bent it."""
        for kappa in self._conic.nearby * np.array([1e4, 1e2, 1]):
            if line := self._from_cash(point := self._conic.solve(kappa)):
                return line
        cash = self._conic.solve(0.0)
        return self._touching(cash, self._slope(cash, point), point.weights / kappa)

    @cached_property
    def _calmest(self) -> Point:
        return self._conic.solve(0.0)

    def _between(self, low: float, high: float) -> float:
        """A κ inside a bracket. An open one is searched in ever longer strides."""
        a, b = (math.asinh(end / self._conic.unit) for end in (low, high))
        if b == math.inf:
            b = a + 2 * max(abs(a), 1)
        elif a == -math.inf:
            a = b - 2 * max(abs(b), 1)
        return min(
            max(self._conic.unit * math.sinh((a + b) / 2), -self._far), self._far
        )

    def _at(self, kappa: float, solved: list[Point]) -> Point:
        """The optimum at κ: a mix of its solved neighbours, if the path is straight."""
        place = bisect.bisect_left(solved, kappa, key=lambda x: x.kappa)
        if place < len(solved) and solved[place].kappa == kappa:
            return solved[place]
        if 0 < place < len(solved) and self._straight(solved[place - 1], solved[place]):
            return solved[place - 1].towards(solved[place], kappa)
        solved.insert(place, self._conic.solve(kappa) if kappa else self._calmest)
        return solved[place]

    def _straight(self, first: Point, second: Point, within: float = _EXACT) -> bool:
        variance = max(self._moments(x.weights)[1] for x in (first, second))
        return first.gap(second) * self._conic.risk <= within * variance

    def _moments(self, weights: Array) -> tuple[float, float]:
        conic = self._conic
        mean = conic.level + float(conic.excess @ weights)
        return mean, max(float(weights @ conic.cov @ weights), 0.0)

    def _slope(self, first: Point, second: Point) -> float:
        rise = float(self._conic.excess @ (second.weights - first.weights))
        return max(rise / (second.kappa - first.kappa), 0.0)

    def _touching(
        self, point: Point, slope: float, direction: Array | None = None
    ) -> Stretch:
        """The frontier of this slope through a point, cut back so that V > 0."""
        kappa, (mean, variance) = point.kappa, self._moments(point.weights)
        if kappa * kappa * slope > variance:
            slope = variance / kappa / kappa
        least = max(variance - kappa * kappa * slope, 1e-16 * variance)
        frontier = Frontier(mean - kappa * slope, least, slope)
        if direction is None or slope == 0:
            direction = np.zeros_like(point.weights)
        return Stretch(frontier, point.weights - kappa * direction, direction)

    def _beyond(self, end: Point) -> Stretch:
        """The path past its last solved point: a ray, or a rest at the top."""
        ray = self._conic.ray(math.copysign(1, end.kappa))
        return self._touching(end, float(self._conic.excess @ ray), ray)

    def stretches(self) -> tuple[Stretch, ...]:
        """Short chords of the path, from κ = -∞ to ∞."""
        return self._chords

    @cached_property
    def _chords(self) -> tuple[Stretch, ...]:
        solve = self._conic.solve
        todo = [solve(self._far), self._calmest]
        points = [solve(-self._far)]
        while todo:
            last, following = points[-1], todo[-1]
            width = following.kappa - last.kappa
            # A long chord far out is straight beside its own variance, but not at home.
            reach = min(abs(last.kappa), abs(following.kappa)) + self._conic.unit
            if width < _NEAR * self._conic.unit or (
                width < 4 * reach and self._straight(last, following, _ROUGH)
            ):
                points.append(todo.pop())
            else:
                todo.append(solve(self._between(last.kappa, following.kappa)))
        chords = [replace(self._beyond(points[0]), end=-self._far)]
        for a, b in pairwise(points):
            turn = (b.weights - a.weights) / (b.kappa - a.kappa)
            nearer = a if a.kappa >= 0 else b
            chord = self._touching(nearer, self._slope(a, b), turn)
            chords.append(replace(chord, start=a.kappa, end=b.kappa))
        return *chords, replace(self._beyond(points[-1]), start=self._far)
