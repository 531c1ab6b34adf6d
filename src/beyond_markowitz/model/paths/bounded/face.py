"""The best weights when some assets are held at a bound and the rest are free.

The problem is to minimise w'Σw/2 - κμ'w over weights that sum to 1. Once it is settled
which assets sit at a bound, both the free weights and the Kuhn-Tucker multipliers of
the others are linear in κ.
"""

import math
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import blas, lapack

from beyond_markowitz.inputs.errors import InputError
from beyond_markowitz.inputs.types import Array
from beyond_markowitz.model.covariance import Covariance
from beyond_markowitz.model.frontier import Frontier
from beyond_markowitz.model.paths.bounded.bounds import Box
from beyond_markowitz.model.paths.straight import Stretch

State = NDArray[np.int8]
"""For each asset: -1 at its lower bound, 1 at its upper bound, 0 if it is free."""

# Rounding in a weight and in a multiplier, relative to the terms that it is a sum of.
_WEIGHT_ROUNDING = 2e-14
_MULTIPLIER_ROUNDING = 2e-15


class Programme:
    """A bounded market's data. Cash, if there is any, is one more asset at the end."""

    def __init__(
        self, mean: Array, cov: Covariance, rate: float | None, bounds: Box
    ) -> None:
        self.risky = len(mean)
        self.cov = cov.matrix
        self.mean, self.std, self.lower, self.upper = mean, cov.std, *bounds
        if rate is not None:
            self.mean, self.std = np.append(mean, rate), np.append(cov.std, 0.0)
            self.lower = np.append(bounds.lower, 0.0)
            self.upper = np.append(bounds.upper, math.inf)
        self.mean = _tied(self.mean)
        # Row state + 1 has the range of an asset's `Face.reading` in that state. An
        # asset whose two bounds are equal stays put, however hard it is pulled.
        stuck = np.where(self.lower == self.upper, math.inf, 0.0)
        endless = np.full_like(stuck, math.inf)
        self.floors = np.array([-endless, self.lower, -stuck])
        self.ceilings = np.array([stuck, self.upper, endless])
        self.held = np.array([self.lower, np.zeros_like(stuck), self.upper])
        self.positions = np.arange(len(stuck))

    def gradient(self, weights: Array) -> Array:
        """Σw, with a zero for cash."""
        gradient = np.zeros(len(weights))
        # SciPy's product, as SciPy does the factoring. NumPy has threads of its own,
        # and the two sets then fight for the cores, which triples the time.
        gradient[: self.risky] = blas.dsymv(1.0, self.cov.T, weights[: self.risky])
        return gradient


def _tied(mean: Array) -> Array:
    """The means, with those that only rounding sets apart made exactly equal."""
    levels = np.sort(mean)
    apart = np.diff(levels, prepend=-math.inf) > 8 * np.spacing(np.abs(levels))
    return levels[apart][np.searchsorted(levels[apart], mean, side="right") - 1]


@dataclass(frozen=True, eq=False)
class BoundedStretch(Stretch):
    """A stretch whose weights respect the bounds exactly, and not just to rounding."""

    bounds: Box = field(kw_only=True)

    def weights(self, kappa: float) -> Array:
        """The weights at κ, with those at a bound exactly on it."""
        weights = super().weights(kappa)
        lower, upper = self.bounds
        rounding = 4 * _WEIGHT_ROUNDING * np.abs(weights).sum()
        weights = np.where(weights <= lower + rounding, lower, weights)
        return np.where(weights >= upper - rounding, upper, weights)


class Face:
    """The solution for one state, and the conditions under which it is the optimum.

    Each asset has one reading. For a free asset it is the weight, which must lie within
    the bounds. For any other it is the dual: the gain in κ mean - variance/2 from a
    little more of the asset. That must not be positive at a lower bound, nor negative
    at an upper one. These are the Kuhn-Tucker conditions.
    """

    def __init__(self, programme: Programme, state: State) -> None:
        self.programme, self.state = programme, state
        self.free = free = state == 0
        cells = state + 1, programme.positions
        std = programme.std

        # The least risky free asset pays for the others, which keeps the budget exact.
        traded = free.nonzero()[0]
        payer = traded[std[traded].argmin()]
        level = float(programme.mean[payer])
        excess = programme.mean - level

        # Row 0 of each of these arrays is the value at κ = 0, and row 1 its rate.
        self.line = line = np.zeros((2, len(state)))
        line[0] = programme.held[cells]
        line[0, payer] = 1 - line[0].sum()
        if len(traded) > 1:
            traded = traded[traded != payer]
            trades = _best_trades(programme, traded, payer, line[0], excess)
            line[:, traded] = trades
            line[:, payer] -= trades.sum(axis=1)
        gradient = np.array([programme.gradient(row) for row in line])
        duals = gradient[:, payer, None] - gradient
        duals[1] += excess
        self.frontier = Frontier(
            level + float(excess @ line[0]),
            max(float(line[0] @ gradient[0]), 0.0),
            max(float(excess @ line[1]), 0.0),
        )

        size = np.abs(line)
        # Cash enters no risky weight, so a small position beside it keeps its digits.
        self._rounding = rounding = np.where(
            free,
            _WEIGHT_ROUNDING * size[:, : programme.risky].sum(axis=1, keepdims=True),
            (size @ std)[:, None] * (_MULTIPLIER_ROUNDING * (std + std[payer])),
        )
        self._base, self._rate = np.where(free, line, duals)
        self._rate[np.abs(self._rate) <= rounding[1]] = 0.0
        self._floor, self._ceiling = programme.floors[cells], programme.ceilings[cells]

    def reading(self, kappa: float) -> Array:
        """The weight of each free asset at κ, and the dual of each of the others."""
        return self._base + kappa * self._rate

    def weights(self, kappa: float) -> Array:
        """The weights at κ, whether they respect the bounds or not."""
        return self.line[0] + kappa * self.line[1]

    def faults(self, kappa: float, leniency: float = 1.0) -> State:
        """1 where a reading at κ is too high, -1 where it is too low, and 0 elsewhere.

        The face is optimal if all are 0. Adding them to the state puts each stray
        weight on the bound that it crossed, and frees each asset that is pulled inward.
        """
        reading = self.reading(kappa)
        rounding = leniency * (self._rounding[0] + abs(kappa) * self._rounding[1])
        high = reading > self._ceiling + rounding
        low = reading < self._floor - rounding
        return high.view(np.int8) - low.view(np.int8)

    def span(self, leniency: float = 1.0) -> tuple[float, float]:
        """The range of κ over which a face that is optimal somewhere stays optimal."""
        moving = self._rate != 0
        rounding = leniency * self._rounding[0]
        room = np.array([self._floor - rounding, self._ceiling + rounding]) - self._base
        limits = room[:, moving] / self._rate[moving]
        limits.sort(axis=0)
        start, end = limits[0].max(initial=-math.inf), limits[1].min(initial=math.inf)
        return float(start), float(end)

    def stretch(self, start: float, end: float) -> BoundedStretch:
        """The risky assets' weights, as a stretch of the path."""
        risky = slice(self.programme.risky)
        bounds = Box(self.programme.lower[risky], self.programme.upper[risky])
        base, direction = self.line[:, risky]
        return BoundedStretch(self.frontier, base, direction, start, end, bounds=bounds)


def _best_trades(
    programme: Programme,
    traded: NDArray[np.intp],
    payer: int,
    start: Array,
    excess: Array,
) -> Array:
    """How much of each traded asset to buy with the payer: at κ = 0, and per unit κ."""
    cov = programme.cov
    # The covariance of the traded assets' returns in excess of the payer's.
    spreads = cov.take(traded, axis=0).take(traded, axis=1)
    if payer < programme.risky:
        shared = cov[payer].take(traded)
        spreads -= shared
        spreads -= (shared - cov[payer, payer])[:, None]
    gradient = programme.gradient(start)
    gains = np.array([gradient[payer] - gradient[traded], excess[traded]])
    _, trades, failed = lapack.dposv(spreads.T, gains.T, lower=True, overwrite_a=True)
    if failed:
        raise too_ill_conditioned()
    return trades.T


def too_ill_conditioned() -> InputError:
    """The error for a programme whose optimum is lost in rounding."""
    return InputError(
        "cov is so close to singular that no portfolio within the bounds can be "
        "confirmed as optimal. Drop near-duplicate assets, or shrink the covariance."
    )
