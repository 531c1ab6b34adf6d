"""The uncertainty set that gives every mean and covariance an interval of its own."""

from collections.abc import Mapping
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd

from beyond_markowitz.criteria.robust import resampling
from beyond_markowitz.criteria.robust.cones import (
    ROUNDING,
    Cones,
    positive_root,
    spectrum,
)
from beyond_markowitz.criteria.robust.worst_case import Uncertainty
from beyond_markowitz.inputs.arguments import Seed, finite
from beyond_markowitz.inputs.errors import InputError
from beyond_markowitz.inputs.labelled import (
    asset_matrix,
    asset_names,
    asset_vector,
    by_asset,
)
from beyond_markowitz.inputs.text import listed
from beyond_markowitz.inputs.types import (
    Array,
    Flags,
    Integers,
    Matrix,
    Returns,
    Vector,
)
from beyond_markowitz.model.market import Market

_NAMED = (pd.Series, Mapping)


class BoxUncertainty(Uncertainty):
    """Every mean and every covariance lies between two bounds. It is immutable.

    With centres μ⁰ and Σ⁰ and half-widths δ and Δ, the weights w have the worst-case
    mean μ⁰'w - δ'∣w∣ and the worst-case variance w'Σ⁰w + ∣w∣'Δ∣w∣.

    Parameters
    ----------
    mean_low, mean_high
        Bounds on the expected returns: lists, arrays, dicts or Series.
    cov_low, cov_high
        Bounds on each entry of the covariance matrix. They must be symmetric, but need
        not be covariance matrices themselves. DataFrames are aligned by name.

    Examples
    --------
    >>> cov = np.diag([0.01, 0.04])
    >>> box = bm.BoxUncertainty([0.03, 0.05], [0.05, 0.13], cov, 2 * cov)
    >>> round(box.worst_case([1.5, -0.5]).mean, 6)
    -0.02
    """

    _title = "Box of means and covariances, per period"
    _header = ("Asset", "Lowest mean", "Highest mean", "Lowest std", "Highest std")

    def __init__(
        self, mean_low: Vector, mean_high: Vector, cov_low: Matrix, cov_high: Matrix
    ) -> None:
        named_cov = cov_low if isinstance(cov_low, pd.DataFrame) else cov_high
        if isinstance(mean_high, _NAMED) and not isinstance(mean_low, _NAMED):
            self._assets = asset_names(mean_high, named_cov, "mean_high").view()
        else:
            self._assets = asset_names(mean_low, named_cov, "mean_low").view()
        self._mean_low = asset_vector("mean_low", mean_low, self._assets)
        self._mean_high = asset_vector("mean_high", mean_high, self._assets)
        self._cov_low = asset_matrix("cov_low", cov_low, self._assets)
        self._cov_high = asset_matrix("cov_high", cov_high, self._assets)
        self._refuse_crossed("mean", self._mean_low, self._mean_high)
        self._refuse_crossed("cov", self._cov_low, self._cov_high)
        self._refuse_empty()

    def _refuse_crossed(self, name: str, low: Array, high: Array) -> None:
        if len(crossed := np.argwhere(low > high)):
            entry = tuple(crossed[0])
            raise InputError(
                f"{name}_low is above {name}_high for "
                f"{listed(self._assets[np.unique(entry)])}: {low[entry]:.10g} against "
                f"{high[entry]:.10g}. Correct the bounds, or exchange them."
            )

    def _refuse_empty(self) -> None:
        """Look for proof that no matrix in the box is a covariance matrix."""
        variances = self._cov_high.diagonal()
        if variances.min() < 0:
            raise self._empty(variances < 0)
        nearest_zero = np.maximum(self._cov_low, -self._cov_high).clip(min=0)
        excess = nearest_zero**2 > (1 + ROUNDING) * np.outer(variances, variances)
        if excess.any():
            raise self._empty(np.argwhere(excess)[0])
        _, vectors, units = spectrum(self._cov_low + self._cov_high, variances)
        self._worst(vectors[:, 0] / units)

    def _empty(self, culprits: Flags | Integers) -> InputError:
        return InputError(
            "No covariance matrix lies between cov_low and cov_high: every one there "
            f"gives a holding of {listed(self._assets[culprits])} a negative variance. "
            "Check those entries, or widen the bounds."
        )

    @classmethod
    def from_windows(
        cls,
        returns: Returns,
        window: int,
        *,
        step: int | None = None,
        coverage: float = 1.0,
    ) -> Self:
        """The box around the sample means and covariances of moving windows.

        Parameters
        ----------
        returns
            Simple net returns as decimals, a row a period and a column an asset.
        window
            The rows in a window. The last window ends at the last row.
        step
            The rows between windows. By default they touch and do not overlap.
        coverage
            The central share of the windows' estimates that each interval holds.

        Examples
        --------
        >>> box = bm.BoxUncertainty.from_windows(bm.datasets.industries(), window=60)
        >>> print(f"{box.mean_low['Energy']:.2%} {box.mean_high['Energy']:.2%}")
        0.16% 1.80%
        """
        coverage = _share(coverage)
        return cls._around(resampling.windows(returns, window, step), coverage)

    @classmethod
    def from_bootstrap(
        cls,
        returns: Returns,
        resamples: int = 500,
        *,
        coverage: float = 0.95,
        seed: Seed = None,
    ) -> Self:
        """The box of percentile intervals from resampling the rows with replacement.

        Parameters
        ----------
        returns
            Simple net returns as decimals, a row a period and a column an asset.
        resamples
            How many tables to draw, each as long as ``returns``.
        coverage
            The central share of the estimates that each interval holds. The chance that
            all the intervals hold at once is smaller.
        seed
            Fixes the draws.

        Examples
        --------
        >>> returns = bm.datasets.industries()
        >>> box = bm.BoxUncertainty.from_bootstrap(returns, seed=1)
        >>> bool(returns.mean().between(box.mean_low, box.mean_high).all())
        True
        """
        coverage = _share(coverage)
        return cls._around(resampling.bootstrap(returns, resamples, seed), coverage)

    @classmethod
    def _around(cls, estimates: resampling.Estimates, coverage: float) -> Self:
        levels = [(1 - coverage) / 2, (1 + coverage) / 2]
        low, high = np.quantile(estimates.means, levels, axis=0)
        covs = np.quantile(estimates.covs, levels, axis=0)
        return cls(pd.Series(low, estimates.mean.index), high, *covs)

    @property
    def mean_low(self) -> pd.Series:
        """The lower bound on each expected return."""
        return by_asset(self._mean_low, self._assets, "mean_low")

    @property
    def mean_high(self) -> pd.Series:
        """The upper bound on each expected return."""
        return by_asset(self._mean_high, self._assets, "mean_high")

    @property
    def cov_low(self) -> pd.DataFrame:
        """The lower bound on each covariance."""
        return by_asset(self._cov_low, self._assets)

    @property
    def cov_high(self) -> pd.DataFrame:
        """The upper bound on each covariance."""
        return by_asset(self._cov_high, self._assets)

    def shrunk(self, size: float, towards: Market) -> Self:
        """The box at ``size`` times its width. At 0 it holds ``towards`` alone.

        Examples
        --------
        >>> box = bm.BoxUncertainty(**bm.datasets.engels_bounds())
        >>> point = box.shrunk(0, towards=bm.datasets.engels())
        >>> point.mean_low.equals(point.mean_high)
        True
        """
        size, mean, cov = self._share_of(size, towards)
        return type(self)(
            mean + size * self.mean_low,
            mean + size * self._mean_high,
            cov + size * self._cov_low,
            cov + size * self._cov_high,
        )

    def _worst(self, weights: Array) -> tuple[float, float]:
        mean = np.where(weights > 0, self._mean_low, self._mean_high) @ weights
        products = np.outer(weights, weights)
        terms = np.where(products > 0, self._cov_high, self._cov_low) * products
        if terms.sum() < -1e3 * ROUNDING * np.abs(terms).sum():
            raise self._empty(terms.diagonal() >= 1e-3 * terms.diagonal().max())
        return float(mean), max(float(terms.sum()), 0.0)

    @cached_property
    def _cones(self) -> Cones:
        low, high = self._cov_low, self._cov_high
        root, bad_centre = positive_root((high + low) / 2, high.diagonal())
        spread, bad_width = positive_root((high - low) / 2, high.diagonal())
        return Cones(
            (self._mean_high + self._mean_low) / 2,
            (self._mean_high - self._mean_low) / 2,
            root[None],
            spread,
            ("centre",) * bad_centre + ("half-width",) * bad_width,
        )

    def _columns(self) -> list[Array]:
        variances = self._cov_low.diagonal().clip(min=0), self._cov_high.diagonal()
        return [self._mean_low, self._mean_high, *np.sqrt(variances)]


def _share(coverage: object) -> float:
    share = finite("coverage", coverage)
    if not 0 < share <= 1:
        raise InputError(
            f"coverage is {share:g}. Give a share above 0 and up to 1, such as 0.95."
        )
    return share
