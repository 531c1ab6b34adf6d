"""Chapter 9: the exact distributions of what a sample of normal returns estimates."""

import math
from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from beyond_markowitz.estimation.sampling.chi_normal import ChiNormal
from beyond_markowitz.estimation.sampling.mixture import Distribution, Mixture
from beyond_markowitz.estimation.sampling.sample import UTILITIES, Sample, slope_limit
from beyond_markowitz.inputs.arguments import (
    Seed,
    generator,
    not_negative,
    one_of,
    whole,
)
from beyond_markowitz.inputs.errors import InputError, UnboundedError
from beyond_markowitz.inputs.labelled import floats
from beyond_markowitz.inputs.text import Table
from beyond_markowitz.inputs.types import Array
from beyond_markowitz.model.families.elliptical import Normal
from beyond_markowitz.model.frontier import frontier_rows

# A condition less likely than this cannot be conditioned on in floating point.
_RAREST = 1e-100


class PortfolioLaws(NamedTuple):
    """Frozen SciPy distributions of an estimated portfolio's promised figures."""

    mean: Distribution
    variance: Distribution
    value_at_risk: Distribution


@dataclass(frozen=True, init=False, repr=False)
class SamplingLaw(Sample):
    """How estimates vary from sample to sample, when this market is the true one.

    The distributions are exact for independent normal returns, estimated as in
    :meth:`Market.from_returns`. Each is a frozen SciPy distribution, with ``pdf``,
    ``cdf``, ``ppf``, ``interval``, ``mean``, ``std`` and ``rvs(size, random_state)``.
    Those found by quadrature have probabilities that are right to about 1e-8.

    To reason the other way, from an estimate to the truth, use
    :class:`ConfidenceIntervals`.

    Parameters
    ----------
    market
        The true market, with no bounds and no risk-free asset, or its frontier.
    observations
        The sample size n, which must exceed the number of assets.
    assets
        The number of assets N. It is needed only with a bare frontier.

    Examples
    --------
    >>> law = bm.SamplingLaw(bm.datasets.pfts(), observations=42)
    >>> print(f"{law.frontier.slope:.3f} {law.slope.mean():.3f}")
    0.158 0.254
    >>> law = bm.SamplingLaw(bm.Frontier(0.0055, 0.00064, 0.29), 117, assets=23)
    >>> print(f"{law.gmv_variance.cdf(0.00064):.3f}")
    0.938
    """

    @cached_property
    def gmv_variance(self) -> Distribution:
        """The estimated V is V/(n - 1) times a χ² with n - N degrees of freedom."""
        from scipy import stats

        n, N = self.observations, self.assets
        return stats.chi2(n - N, scale=self.frontier.gmv_variance / (n - 1))

    @cached_property
    def slope(self) -> Distribution:
        """The estimated s is a multiple of an F with non-centrality ns."""
        from scipy import stats

        n, N, s = self.observations, self.assets, self.frontier.slope
        # At a non-centrality of 0, SciPy 1.17's ncf has a negative survival function.
        if s == 0:
            return stats.f(N - 1, n - N + 1, scale=self._slope_scale)
        return stats.ncf(N - 1, n - N + 1, n * s, scale=self._slope_scale)

    @cached_property
    def gmv_mean(self) -> Distribution:
        """The estimated R is normal given ŝ, with variance V/n + Vŝ/(n-1)."""
        mixture = Mixture(self._gmv_mean_at, self.slope)
        return _frozen("gmv_mean", mixture, moments=self._df + 1)

    def pdf(
        self, gmv_mean: ArrayLike, gmv_variance: ArrayLike, slope: ArrayLike
    ) -> Array:
        """The joint density of the three estimates. Arrays are broadcast.

        Examples
        --------
        >>> law = bm.SamplingLaw(bm.datasets.pfts(), 42)
        >>> print(f"{law.pdf(0.027, 0.015, 0.2):.0f}")
        5948
        """
        given = gmv_mean, gmv_variance, slope
        if len({tuple(x.keys()) for x in given if hasattr(x, "keys")}) > 1:
            raise InputError("The Series differ in their labels. Sort them alike.")
        means = floats("gmv_mean", gmv_mean)
        variances = floats("gmv_variance", gmv_variance).clip(max=1e100)
        slopes = floats("slope", slope).clip(max=1e100)
        try:
            np.broadcast(means, variances, slopes)
        except ValueError as error:
            raise InputError(
                f"gmv_mean, gmv_variance and slope have the shapes {means.shape}, "
                f"{variances.shape} and {slopes.shape}. Give single numbers, or arrays "
                "of one shape."
            ) from error
        return (
            self._gmv_mean_at(slopes.clip(min=0)).pdf(means)
            * self.gmv_variance.pdf(variances)
            * self.slope.pdf(slopes)
        )

    def sample(self, size: int, *, seed: Seed = None) -> pd.DataFrame:
        """Joint draws of the three estimates, from three random numbers each.

        Examples
        --------
        >>> draws = bm.SamplingLaw(bm.datasets.pfts(), 42).sample(1000, seed=1)
        >>> list(draws), len(draws)
        (['gmv_mean', 'gmv_variance', 'slope'], 1000)
        """
        size, rng = whole("size", size), generator(seed)
        slope = self.slope.rvs(size, random_state=rng)
        variance = self.gmv_variance.rvs(size, random_state=rng)
        mean = rng.normal(self.frontier.gmv_mean, self._gmv_mean_at(slope).spread)
        columns = {"gmv_mean": mean, "gmv_variance": variance, "slope": slope}
        return pd.DataFrame(columns, copy=False)

    def existence_probability(
        self, risk_aversion: float = math.inf, *, confidence: float = 0.975
    ) -> float:
        """The chance that the estimated market has a VaR-utility portfolio.

        The default aversion β, infinity, stands for the minimum-VaR portfolio.

        Examples
        --------
        >>> law = bm.SamplingLaw(bm.datasets.pfts(), 42)
        >>> round(law.existence_probability(1, confidence=0.95), 3)
        0.686
        """
        return float(self.slope.cdf(slope_limit(risk_aversion, confidence)))

    def var_utility(
        self,
        risk_aversion: float,
        *,
        confidence: float = 0.975,
        given_slope: float | None = None,
    ) -> PortfolioLaws:
        """How the estimated VaR-utility portfolio's mean, variance and VaR vary.

        They describe the samples in which that portfolio exists (Zabolotskyy and
        Vitlinskyy, 2013, Theorem 1). Samples in which it barely exists give all three
        an infinite variance, so measure their spread with quantiles.

        Parameters
        ----------
        risk_aversion
            β, which must be positive. ``math.inf`` gives the minimum-VaR portfolio.
        confidence
            The confidence of the VaR.
        given_slope
            Describe only the samples whose estimated slope has this value.

        Returns
        -------
        PortfolioLaws
            A named tuple of the distributions ``mean``, ``variance`` and
            ``value_at_risk``.

        Examples
        --------
        >>> law = bm.SamplingLaw(bm.datasets.pfts(), 42)
        >>> laws = law.var_utility(4, confidence=0.95)
        >>> print(f"{laws.mean.median():.1%} {laws.value_at_risk.median():.1%}")
        5.5% 16.0%
        """
        limit = slope_limit(risk_aversion, confidence)
        z, mean = Normal().quantile(confidence), self.frontier.gmv_mean
        shrunk = math.sqrt(limit)
        # With the estimated κ, the mean is R + κs and the standard deviation κ·shrunk.
        means = self._mixture(mean, (0, 1), limit, given_slope)
        stds = self._mixture(None, (shrunk, 0), limit, given_slope)
        losses = self._mixture(-mean, (z * shrunk, -1), limit, given_slope)
        moments = 2 if given_slope is None else math.inf
        return PortfolioLaws(
            _frozen("mean", means, moments=moments),
            _frozen("variance", stds, power=2, moments=moments / 2),
            _frozen("value_at_risk", losses, moments=moments),
        )

    def implied_risk_aversion(
        self,
        *,
        confidence: float = 0.975,
        utility: str = "exponential",
        given_slope: float | None = None,
    ) -> Distribution:
        """How the estimate varies of the aversion that a VaR confidence implies.

        It describes the samples that have a minimum-VaR portfolio.

        Parameters
        ----------
        confidence
            The confidence of the VaR.
        utility
            ``"exponential"`` or ``"quadratic"``. The second estimate is the reciprocal
            of a variable that can be near zero, so it has quantiles but no mean.
        given_slope
            Describe only the samples whose estimated slope has this value, as in
            Theorem 3 of Bodnar, Okhrin, Vitlinskyy and Zabolotskyy (2018).

        Examples
        --------
        >>> law = bm.SamplingLaw(bm.datasets.pfts(), 42).implied_risk_aversion()
        >>> print("{:.1f} to {:.1f}".format(*law.interval(0.95)))
        13.0 to 20.7
        """
        limit = slope_limit(math.inf, confidence)
        if one_of("utility", utility, UTILITIES) == "exponential":
            # 1/γ = κ
            inverse = self._mixture(None, (1, 0), limit, given_slope)
            moments = self._df
        else:
            # 1/γ = 1 + R + (1 + s)κ
            gross = 1 + self.frontier.gmv_mean
            inverse = self._mixture(gross, (1, 1), limit, given_slope)
            moments = 1
        return _frozen("risk_aversion", inverse, power=-1, moments=moments)

    def _gmv_mean_at(self, slope: Array) -> ChiNormal:
        n, f = self.observations, self.frontier
        spread = np.sqrt(f.gmv_variance * (1 / n + slope / (n - 1)))
        return ChiNormal(f.gmv_mean, spread, np.zeros_like(spread), self._df)

    def _estimate_at(
        self,
        location: float | None,
        factor: tuple[float, float],
        limit: float,
        slope: Array,
    ) -> ChiNormal:
        """The law of location + (R̂ - R) + (a + bŝ)κ̂ at ŝ, where κ̂² = V̂/(limit - ŝ).

        ``factor`` is (a, b). With no location, it is the distribution of the last term
        alone.
        """
        unit = math.sqrt(self.frontier.gmv_variance / (self.observations - 1))
        mean, (a, b) = self._gmv_mean_at(slope), factor
        weight = (a + b * slope) * unit / np.sqrt(limit - slope)
        if location is None:
            return ChiNormal(0.0, np.zeros_like(weight), weight, mean.df)
        return ChiNormal(location, mean.spread, weight, mean.df)

    def _mixture(
        self,
        location: float | None,
        factor: tuple[float, float],
        limit: float,
        given_slope: float | None,
    ) -> Mixture:
        """The same distribution over every ŝ below the limit, or at the given one."""
        at = partial(self._estimate_at, location, factor, limit)
        if given_slope is not None:
            if (slope := not_negative("given_slope", given_slope)) >= limit:
                raise UnboundedError(
                    f"given_slope is {slope:g}, and the estimated portfolio exists "
                    f"only below {limit:.4g}. Lower it, or raise the confidence or the "
                    "risk aversion."
                )
            return Mixture(at, slope, limit)
        if not self.slope.cdf(limit) > _RAREST:
            raise UnboundedError(
                f"The estimated portfolio almost never exists: it needs an estimated "
                f"slope below {limit:.4g}, and the median is "
                f"{self.slope.median():.4g}. Raise the confidence or the risk "
                "aversion, or use more observations or fewer assets."
            )
        return Mixture(at, self.slope, limit)

    def _table(self) -> Table:
        laws = self.gmv_mean, self.gmv_variance, self.slope
        return Table(
            ("Per period", "True", "2.5% point", "Median", "97.5% point"),
            frontier_rows(self.frontier, *(x.ppf([0.025, 0.5, 0.975]) for x in laws)),
            f"Estimates from {self.observations} observations of {self.assets} assets",
        )


def _frozen(
    name: str, y: Mixture, *, power: int = 1, moments: float = math.inf
) -> Distribution:
    """The frozen SciPy distribution of a power of Y."""
    from beyond_markowitz.estimation.sampling.scipy_law import PowerOfMixture

    return PowerOfMixture(y, power, moments, name=name)()
