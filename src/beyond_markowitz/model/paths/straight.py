"""The path of frontier weights, w(κ) = base + κ direction, and its closed forms."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from beyond_markowitz.inputs.types import Array
from beyond_markowitz.model.covariance import Covariance
from beyond_markowitz.model.frontier import Frontier

Rule = Callable[[Frontier], float]
"""A criterion: from a frontier's three numbers to the risk tolerance that it picks.

A rule returns ``inf`` when it prefers ever higher points of the frontier, and ``-inf``
when it prefers ever lower ones. It does not raise, and it accepts a slope of zero,
because with bounds it is also asked about pieces and corners that it will not choose.
"""


@dataclass(frozen=True, eq=False)
class Stretch:
    """The weights ``base + κ direction``, optimal for κ from ``start`` to ``end``."""

    frontier: Frontier
    base: Array
    direction: Array
    start: float = -math.inf
    end: float = math.inf

    def nearest(self, kappa: float) -> float:
        """The κ from ``start`` to ``end`` that is nearest to this one."""
        return min(max(kappa, self.start), self.end)

    def weights(self, kappa: float) -> Array:
        """The weights at κ. With a slope of zero they do not depend on κ."""
        if self.frontier.slope == 0:
            return self.base
        return self.base + kappa * self.direction


class Path(Protocol):
    """All of a market's frontier portfolios, in order of risk tolerance."""

    def settle(self, rule: Rule, lowest: float) -> tuple[Stretch, float]:
        """The κ from ``lowest`` up that the rule picks, and the stretch it is on."""

    def stretches(self) -> tuple[Stretch, ...]:
        """Every stretch, from κ = -∞ to ∞."""


@dataclass(frozen=True)
class StraightPath:
    """The path of a market without bounds: one stretch for every κ."""

    line: Stretch

    def settle(self, rule: Rule, lowest: float) -> tuple[Stretch, float]:
        """The κ from ``lowest`` up that the rule picks, and the one stretch."""
        return self.line, max(rule(self.line.frontier), lowest)

    def stretches(self) -> tuple[Stretch, ...]:
        """The one stretch."""
        return (self.line,)


def efficient(path: Path) -> list[Stretch]:
    """The part of a path with κ ≥ 0."""
    return [replace(s, start=max(s.start, 0.0)) for s in path.stretches() if s.end > 0]


def excess_over(level: float, mean: Array) -> Array:
    """``mean - level``, or exact zeros if only rounding sets them apart."""
    excess = mean - level
    if np.abs(excess).max() <= 8 * math.ulp(level):
        return np.zeros_like(mean)
    return excess


def invested_line(mean: Array, cov: Covariance) -> Stretch:
    """The fully invested frontier: w(κ) = VΣ⁻¹1 + κΣ⁻¹(μ - R1)."""
    # Measuring means from the calmest asset's, and s as a sum of squares, avoids the
    # cancellation in the textbook's ac - b² when means are close or one risk is tiny.
    anchor = float(mean[cov.std.argmin()])
    ones = cov.whiten(np.ones_like(mean))
    spread = cov.whiten(excess_over(anchor, mean))
    variance = 1 / float(ones @ ones)
    offset = variance * float(ones @ spread)
    tilt = spread - offset * ones
    frontier = Frontier(anchor + offset, variance, float(tilt @ tilt))
    return Stretch(frontier, variance * cov.finish_solve(ones), cov.finish_solve(tilt))


def capital_market_line(mean: Array, cov: Covariance, rate: float) -> Stretch:
    """The frontier with a risk-free rate r: w(κ) = κΣ⁻¹(μ - r1), the rest in cash."""
    tilt = cov.whiten(excess_over(rate, mean))
    frontier = Frontier(rate, 0.0, float(tilt @ tilt))
    return Stretch(frontier, np.zeros_like(mean), cov.finish_solve(tilt))
