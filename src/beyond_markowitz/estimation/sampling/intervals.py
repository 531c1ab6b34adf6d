"""Chapter 9: from one estimated frontier to intervals for the true one."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from scipy import special

from beyond_markowitz.estimation.sampling.sample import UTILITIES, Sample, slope_limit
from beyond_markowitz.inputs.arguments import confidence_level, one_of
from beyond_markowitz.inputs.errors import InputError, UnboundedError
from beyond_markowitz.inputs.text import Table, level
from beyond_markowitz.inputs.types import Array
from beyond_markowitz.model.frontier import Frontier, frontier_rows
from beyond_markowitz.model.market import Market

# The implied aversions' intervals are quantiles over 2^15 evenly spread points, which
# leaves 16 of them in each tail at the highest coverage.
_POINTS_LOG2 = 15
_HIGHEST_COVERAGE = 0.999


class Interval(NamedTuple):
    """The two ends of a confidence interval."""

    low: float
    high: float


@lru_cache(maxsize=4)
def _pivots(df: int) -> tuple[Array, Array, Array]:
    """Evenly spread values of three independent variables: uniform, χ² and normal."""
    from scipy.stats import qmc

    points = qmc.Sobol(3, scramble=False).random_base2(_POINTS_LOG2)
    uniform, second, third = points[points[:, 0].argsort()].T + 0.5 / len(points)
    return uniform, special.chdtri(df, second), special.ndtri(third)


@dataclass(frozen=True, init=False, repr=False)
class ConfidenceIntervals(Sample):
    """Where the true frontier may lie, when this market was estimated from a sample.

    The intervals assume independent normal returns, estimated as in
    :meth:`Market.from_returns`. Each is a named tuple ``(low, high)``. They allow for
    the bias of the estimates, so with many assets an estimate can lie outside its own
    interval.

    Parameters
    ----------
    market
        The estimated market, with no bounds and no risk-free asset, or its frontier.
    observations
        The size n of the sample that it was estimated from.
    assets
        The number of assets N. It is needed only with a bare frontier.
    coverage
        The share of samples whose interval holds the true value.

    Examples
    --------
    >>> bm.ConfidenceIntervals(bm.datasets.pfts(), observations=42)
    95% confidence intervals from 42 observations of 4 assets
    Per period                 Estimate      Low     High
    Mean at least variance, R    2.701%  -1.588%   6.990%
    Least variance, V           0.01504  0.01084  0.02695
    Slope, s                     0.1578        0   0.4263
    """

    coverage: float

    def __init__(
        self,
        market: Market | Frontier,
        observations: int,
        *,
        assets: int | None = None,
        coverage: float = 0.95,
    ) -> None:
        super().__init__(market, observations, assets=assets)
        vars(self).update(coverage=confidence_level(coverage, "coverage"))

    @property
    def gmv_mean(self) -> Interval:
        """The exact interval for R, from Student's t with n - N degrees."""
        n, df, f = self.observations, self._df, self.frontier
        variance = (1 / n + f.slope / (n - 1)) * f.gmv_variance * (n - 1) / df
        reach = -float(special.stdtrit(df, self._tail)) * math.sqrt(variance)
        return Interval(f.gmv_mean - reach, f.gmv_mean + reach)

    @property
    def gmv_variance(self) -> Interval:
        """The exact interval for V, from the χ² with n - N degrees."""
        points = special.chdtri(self._df, [self._tail, 1 - self._tail])
        ends = (self.observations - 1) * self.frontier.gmv_variance / points
        return Interval(*ends.tolist())

    @cached_property
    def slope(self) -> Interval:
        """The exact interval for s, by inverting the non-central F.

        An end is 0 when even equal means give an estimate as low as this one too
        rarely. If the true slope is 0, the interval holds it more often than stated.
        """
        return Interval(self._slope_with(1 - self._tail), self._slope_with(self._tail))

    def existence_probability(
        self, risk_aversion: float = math.inf, *, confidence: float = 0.975
    ) -> Interval:
        """The exact interval for :meth:`SamplingLaw.existence_probability`.

        Examples
        --------
        >>> intervals = bm.ConfidenceIntervals(bm.datasets.pfts(), 42, coverage=0.9)
        >>> round(intervals.existence_probability(1, confidence=0.95).low, 3)
        0.252
        """
        limit = slope_limit(risk_aversion, confidence)
        steepest_first = np.array(self.slope[::-1])
        return Interval(*self._chance_below(limit, steepest_first).tolist())

    def implied_risk_aversion(
        self, *, confidence: float = 0.975, utility: str = "exponential"
    ) -> Interval:
        """An interval for the risk aversion that a VaR confidence implies.

        The three exact distributions are solved for the true R, V and s, and the
        interval is the central range of the aversions that result. Its coverage is
        close to the stated one, but not exact, and in small samples the misses fall
        more often above it than below. A low end of 0 means that the true market may
        have no minimum-VaR portfolio.

        Parameters
        ----------
        confidence
            The confidence of the VaR, under normal returns.
        utility
            ``"exponential"`` or ``"quadratic"``.

        Raises
        ------
        UnboundedError
            If the sample nearly rules out that a minimum-VaR portfolio exists.

        Examples
        --------
        >>> intervals = bm.ConfidenceIntervals(bm.datasets.pfts(), 42)
        >>> print("{:.1f} to {:.1f}".format(*intervals.implied_risk_aversion()))
        11.7 to 18.5
        """
        limit = slope_limit(math.inf, confidence)
        one_of("utility", utility, UTILITIES)
        if self.coverage > _HIGHEST_COVERAGE:
            raise InputError(
                f"coverage is {self.coverage:.12g}, which is too far into the tails "
                f"for an implied aversion. Use {_HIGHEST_COVERAGE} or less."
            )
        mean, variance, slope = self._possible_frontiers
        aversion = np.sqrt(np.maximum(limit - slope, 0) / variance)
        if utility == "quadratic":
            aversion = aversion / ((1 + mean) * aversion + 1 + slope)
        ends = Interval(*np.quantile(aversion, [self._tail, 1 - self._tail]).tolist())
        if ends.high <= 0:
            raise UnboundedError(
                f"No aversion is implied: the true slope is {self.slope.low:.4g} or "
                f"more, and a minimum-VaR portfolio needs one below {limit:.4g}. Raise "
                "the confidence."
            )
        return ends

    @property
    def _tail(self) -> float:
        return (1 - self.coverage) / 2

    def _chance_below(self, estimate: float, true_slope: Array | float) -> Array:
        """P(ŝ < estimate), which falls as the true slope rises."""
        n, N = self.observations, self.assets
        ratio = estimate / self._slope_scale
        return special.ncfdtr(N - 1, n - N + 1, n * true_slope, ratio)

    def _slope_with(self, chance: float) -> float:
        """The true slope under which ŝ is below the observed one with this chance."""
        from scipy.optimize import brentq

        def excess(true_slope: float) -> float:
            return float(self._chance_below(self.frontier.slope, true_slope)) - chance

        if excess(0.0) <= 0:
            return 0.0
        high = self.frontier.slope + 1 / self.observations
        while excess(high) > 0:
            high *= 2
        return brentq(excess, 0.0, high, xtol=1e-13 * high)

    @cached_property
    def _possible_frontiers(self) -> tuple[Array, Array, Array]:
        """For each value of the pivots, the R, V and s that give these estimates."""
        n, f = self.observations, self.frontier
        uniform, chi_square, normal = _pivots(self._df)
        least, most = self._slope_with(uniform[-1]), self._slope_with(uniform[0])
        roots = np.linspace(math.sqrt(most), math.sqrt(least), 257)
        slope = np.interp(uniform, self._chance_below(f.slope, roots**2), roots) ** 2
        variance = (n - 1) * f.gmv_variance / chi_square
        mean = f.gmv_mean - normal * np.sqrt(variance * (1 / n + f.slope / (n - 1)))
        return mean, variance, slope

    def _table(self) -> Table:
        return Table(
            ("Per period", "Estimate", "Low", "High"),
            frontier_rows(self.frontier, self.gmv_mean, self.gmv_variance, self.slope),
            f"{level(self.coverage)} confidence intervals from {self.observations} "
            f"observations of {self.assets} assets",
        )
