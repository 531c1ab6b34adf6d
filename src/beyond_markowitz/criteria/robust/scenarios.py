"""The uncertainty set that lists whole covariance matrices."""

from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any, Self, TypeAlias

import numpy as np
import pandas as pd

from beyond_markowitz.criteria.robust import resampling
from beyond_markowitz.criteria.robust.cones import Cones, positive_root, spectrum
from beyond_markowitz.criteria.robust.worst_case import Uncertainty
from beyond_markowitz.inputs.arguments import Seed
from beyond_markowitz.inputs.errors import InputError
from beyond_markowitz.inputs.labelled import (
    asset_matrix,
    asset_names,
    asset_vector,
    by_asset,
    floats,
)
from beyond_markowitz.inputs.text import listed
from beyond_markowitz.inputs.types import Array, Matrix, Returns, Vector
from beyond_markowitz.model.market import Market

Matrices: TypeAlias = Iterable[Matrix] | Mapping[Any, Matrix] | pd.DataFrame


class ScenarioUncertainty(Uncertainty):
    """The means are known, and the covariance is one of a list. It is immutable.

    The worst-case variance of the weights w is the largest w'Σw in the list. That also
    covers every weighted average of the listed matrices.

    Parameters
    ----------
    mean
        Expected simple net returns as decimals: a list, array, dict or Series.
    covs
        The covariance matrices: a list, a dict, a three-dimensional array, or the
        stacked table that ``returns.groupby(...).cov()`` gives. They may be singular.
        DataFrames are aligned with ``mean`` by name.

    Examples
    --------
    >>> calm, crisis = [[0.01, 0.0], [0.0, 0.04]], [[0.04, 0.05], [0.05, 0.09]]
    >>> scenarios = bm.ScenarioUncertainty([0.04, 0.09], [calm, crisis])
    >>> round(scenarios.worst_case([0.5, 0.5]).variance, 6)
    0.0575
    """

    _header = ("Asset", "Mean", "Lowest std", "Highest std")

    def __init__(self, mean: Vector, covs: Matrices) -> None:
        named = _named(covs)
        tables = (cov for cov in named.values() if isinstance(cov, pd.DataFrame))
        self._assets = asset_names(mean, next(tables, None)).view()
        self._mean = asset_vector("mean", mean, self._assets)
        self._covs = np.array([self._checked(*item) for item in named.items()])
        self._title = f"Covariance scenarios: {len(self._covs)}, per period"

    def _checked(self, name: str, cov: Matrix) -> Array:
        matrix = asset_matrix(name, cov, self._assets)
        values, vectors, _ = spectrum(matrix, np.abs(matrix.diagonal()))
        if values[0] < -1e-6 * values[-1]:
            loadings = np.abs(vectors[:, 0])
            raise InputError(
                f"{name} is indefinite, so it is not a covariance matrix: a holding of "
                f"{listed(self._assets[loadings > 0.05 * loadings.max()])} has "
                f"negative variance (a correlation eigenvalue of {values[0]:.3g}). "
                "Check the entries, or estimate them all from the same periods."
            )
        return matrix

    @classmethod
    def from_windows(
        cls, returns: Returns, window: int, *, step: int | None = None
    ) -> Self:
        """The whole table's sample mean, and the sample covariance of each window.

        Parameters
        ----------
        returns
            Simple net returns as decimals, a row a period and a column an asset.
        window
            The rows in a window. The last window ends at the last row.
        step
            The rows between windows. By default they touch and do not overlap.

        Examples
        --------
        >>> len(bm.ScenarioUncertainty.from_windows(bm.datasets.industries(), 60).covs)
        13
        """
        estimates = resampling.windows(returns, window, step)
        return cls(estimates.mean, estimates.covs)

    @classmethod
    def from_bootstrap(
        cls, returns: Returns, resamples: int = 100, *, seed: Seed = None
    ) -> Self:
        """The table's sample mean, and the sample covariance of each resample.

        Parameters
        ----------
        returns
            Simple net returns as decimals, a row a period and a column an asset.
        resamples
            How many tables to draw with replacement, each as long as ``returns``.
        seed
            Fixes the draws.

        Examples
        --------
        >>> returns = bm.datasets.industries()
        >>> len(bm.ScenarioUncertainty.from_bootstrap(returns, 20, seed=1).covs)
        20
        """
        estimates = resampling.bootstrap(returns, resamples, seed)
        return cls(estimates.mean, estimates.covs)

    @property
    def mean(self) -> pd.Series:
        """The expected return of each asset."""
        return by_asset(self._mean, self._assets, "mean")

    @property
    def covs(self) -> tuple[pd.DataFrame, ...]:
        """The covariance matrix of each scenario, in the order given."""
        return tuple(by_asset(cov, self._assets) for cov in self._covs)

    def shrunk(self, size: float, towards: Market) -> Self:
        """Each scenario at ``size`` times its distance from the market ``towards``.

        Examples
        --------
        >>> returns = bm.datasets.industries()
        >>> scenarios = bm.ScenarioUncertainty.from_windows(returns, 60)
        >>> point = scenarios.shrunk(0, towards=bm.Market.from_returns(returns))
        >>> point.covs[0].equals(point.covs[-1])
        True
        """
        size, mean, cov = self._share_of(size, towards)
        return type(self)(mean + size * self.mean, cov + size * self._covs)

    def _worst(self, weights: Array) -> tuple[float, float]:
        variance = float((self._covs @ weights @ weights).max())
        return float(self._mean @ weights), max(variance, 0.0)

    @cached_property
    def _cones(self) -> Cones:
        roots = np.array([positive_root(cov, cov.diagonal())[0] for cov in self._covs])
        return Cones(
            self._mean, np.zeros_like(self._mean), roots, np.zeros_like(roots[0])
        )

    def _columns(self) -> list[Array]:
        std = np.sqrt(self._covs.diagonal(axis1=1, axis2=2))
        return [self._mean, std.min(axis=0), std.max(axis=0)]


def _named(covs: Matrices) -> dict[str, Matrix]:
    """Each matrix under the name that an error would give it."""
    if isinstance(covs, pd.DataFrame) and covs.index.nlevels == 2:
        groups = covs.groupby(level=0, sort=False)
        covs = {key: table.droplevel(0) for key, table in groups}
    items: Iterable[tuple[object, Matrix]] = ()
    if isinstance(covs, Mapping):
        items = covs.items()
    elif np.iterable(covs) and not isinstance(covs, pd.DataFrame | str):
        items = enumerate(covs)
    named = {f"covs[{key!r}]": cov for key, cov in items}
    if not named or floats(*next(iter(named.items()))).ndim != 2:
        raise InputError(
            "covs must hold at least one covariance matrix. Give a list of matrices, "
            "such as [calm, crisis], or [cov] for a single one."
        )
    return named
