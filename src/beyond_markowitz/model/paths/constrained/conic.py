"""Maximising κ mean - variance/2 over a mandate, for one κ at a time."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from beyond_markowitz.inputs.errors import InfeasibleError, NoSolutionError
from beyond_markowitz.inputs.types import Array
from beyond_markowitz.model.covariance import Covariance
from beyond_markowitz.model.paths.constrained.driver import Attempt, Region, minimise
from beyond_markowitz.model.paths.straight import Stretch, excess_over

if TYPE_CHECKING:
    from scipy.sparse import csc_array

_ATTEMPTS = [
    Attempt(1e-13, 0.99),
    Attempt(1e-11, 0.8),
    Attempt(1e-9, 0.8),
    Attempt(1e-8, 0.5),
    Attempt(1e-8, 0.99),
    Attempt(1e-8, 0.3),
]
# Under linear constraints this is as accurate, if it succeeds, and a third faster.
_QUICK = Attempt(1e-13, 0.99, refine=False)
# The most that breaking a limit may add to an objective of order 1.
_MOST_GAIN = 1e-6


class Point(NamedTuple):
    """The best weights at one κ, with the slacks and duals that prove it."""

    kappa: float
    weights: Array
    slacks: Array
    duals: Array

    def gap(self, other: Point) -> float:
        """The duality gap that mixing two optima can open: zero on a straight path."""
        if not (self.weights.any() or other.weights.any()):
            return 0.0
        return abs(float((self.slacks - other.slacks) @ (self.duals - other.duals)))

    def towards(self, other: Point, kappa: float) -> Point:
        """The mix of two points that has this κ."""
        share = (kappa - self.kappa) / (other.kappa - self.kappa)
        parts = zip(self[1:], other[1:], strict=True)
        return Point(kappa, *(a + share * (b - a) for a, b in parts))


def _any_point(region: Region) -> Array | None:
    """The slacks at some point of a region. With no covariances, it is soon found."""
    from scipy import sparse

    width = region.matrix.shape[1]
    hessian = sparse.csc_array(sparse.identity(width))
    status, found = minimise(
        hessian, np.zeros(width), region, _ATTEMPTS[:2], _MOST_GAIN
    )
    return np.where(region.limits < 1e20, found.s, 0.0) if status == "optimal" else None


class Conic:
    """A market over a region of weights, in units that suit Clarabel.

    Variance is measured in ``risk``, that of a typical asset, and κ in ``unit``, at
    which the means count about as much as the variance. ``line`` is the market's path
    without limits, and at the κ ``nearby`` its largest weight has moved by a millionth.
    """

    def __init__(
        self,
        mean: Array,
        cov: Covariance,
        rate: float | None,
        region: Region,
        line: Stretch,
    ) -> None:
        from scipy import sparse

        self.cov, self.rate, self.line, self._region = cov.matrix, rate, line, region
        self.level = float(np.median(mean)) if rate is None else rate
        self.excess = excess_over(self.level, mean)
        self.risk = float(np.median(cov.std)) ** 2
        self.unit = self.risk / (float(np.abs(self.excess).max()) or 1.0)
        self.nearby = 1e-6 / (float(np.abs(line.direction).max()) or 1 / self.unit)

        count, width = len(mean), region.matrix.shape[1]
        self._hessian = sparse.csc_array(np.triu(cov.matrix) / self.risk)
        self._hessian.resize((width, width))
        self._gradient = np.pad(self.excess / self.risk, (0, width - count))
        self._rays: dict[float, Array] = {}
        self._cash = None if rate is None else self._all_cash()
        if self._cash is None and _any_point(region) is None:
            self.solve(0.0)  # This says why.

    def _all_cash(self) -> Point | None:
        """The point with no risky weights, if the region holds it."""
        count, matrix = len(self.excess), self._region.matrix.copy()
        matrix.data[: matrix.indptr[count]] = 0.0
        if (slacks := _any_point(self._region._replace(matrix=matrix))) is None:
            return None
        return Point(0.0, np.zeros(count), slacks, 0 * slacks)

    def solve(self, kappa: float) -> Point:
        """The optimum at κ."""
        if self._cash and kappa == 0:
            return self._cash
        if self._cash and abs(kappa) < self.nearby:
            near = self.solve(math.copysign(self.nearby, kappa))
            return self._cash.towards(near, kappa)
        try:
            return self._solve(kappa, *self._scales(kappa))
        except NoSolutionError:  # The scales are a guess, and may have been the cause.
            return self._solve(kappa, 1.0, max(abs(kappa) / self.unit, 1.0))

    def _solve(self, kappa: float, size: float, worth: float) -> Point:
        hessian = self._hessian * (size * size / worth)
        x, slacks, duals, value = self._run(hessian, kappa * size / worth, 1 / size)
        x[np.abs(x) < 1e-11] = 0.0
        if self._cash and value > -1e-12:
            x[:] = 0.0
        return Point(kappa, size * x, size * slacks, worth / size * duals)

    def _scales(self, kappa: float) -> tuple[float, float]:
        """The likely size of the weights and of the objective, to divide them by."""
        reach = abs(kappa) / self.unit
        # Far out, either the weights grow with κ or the variance fades beside the mean.
        if reach > 1e3 and (ray := self.ray(math.copysign(1, kappa))).any():
            size = max(reach, float(np.abs(kappa * ray).max())) / 1e3
            return size, size * size
        size, worth, slope = 1.0, max(reach, 1.0), self.line.frontier.slope
        if self._cash and slope:  # Near cash, both shrink with κ.
            size = min(size, 1e-6 * abs(kappa) / self.nearby)
            worth = min(worth, kappa * kappa * slope / self.risk)
        return size, worth

    def ray(self, side: float) -> Array:
        """The limit of the weights over κ as κ goes to ``side`` times infinity."""
        if side not in self._rays:
            weights, *_, value = self._run(self._hessian, side * self.unit, 0.0)
            self._rays[side] = weights * (side / self.unit if value < -5e-10 else 0.0)
        return self._rays[side]

    def _run(
        self, hessian: csc_array, kappa: float, room: float
    ) -> tuple[Array, Array, Array, float]:
        """The weights, slacks, duals and objective, with the limits times ``room``."""
        closed = self._region.limits < 1e20
        limits = np.where(closed, room * np.minimum(self._region.limits, 1e20), np.inf)
        region = self._region._replace(limits=limits)
        attempts = [_QUICK] * region.is_linear + _ATTEMPTS
        status, found = minimise(
            hessian, -kappa * self._gradient, region, attempts, _MOST_GAIN
        )
        if status == "infeasible":
            budget = ", with weights that sum to 1" if self.rate is None else ""
            raise InfeasibleError(
                f"No portfolio meets all the constraints and bounds{budget}. Loosen "
                "them, or drop them one by one to find those that conflict."
            )
        if status != "optimal":
            raise NoSolutionError(
                "The cone solver could not settle this problem: the constraints "
                "probably leave next to no room. Loosen them a little, and limit a "
                "norm rather than its square."
            )
        weights = np.array(found.x[: len(self.excess)])
        slacks = np.where(closed, found.s, 0.0)
        return weights, slacks, np.array(found.z), found.obj_val
