"""Estimates pulled towards a simple target, trading a little bias for less noise."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from beyond_markowitz.inputs.errors import InputError
from beyond_markowitz.inputs.labelled import by_asset
from beyond_markowitz.inputs.returns import returns_table
from beyond_markowitz.inputs.text import Table, Tabular, percent
from beyond_markowitz.inputs.types import Array, Returns
from beyond_markowitz.model.covariance import Covariance
from beyond_markowitz.model.moments import centred
from beyond_markowitz.model.paths.straight import invested_line


@dataclass(frozen=True, eq=False, repr=False)
class Shrinkage(Tabular):
    """A shrunk mean or covariance. It is immutable, and shows as a table.

    Attributes
    ----------
    intensity : float
        The weight on the target, from 0 to 1. The sample gets the rest.

    Examples
    --------
    >>> past = bm.datasets.industries().tail(120)
    >>> mean, cov = bm.bayes_stein(past), bm.ledoit_wolf(past)
    >>> bm.Market(mean.estimate, cov.estimate).assets.size
    12
    """

    _assets: pd.Index
    _sample: Array
    _target: Array
    intensity: float

    @property
    def sample(self) -> pd.Series | pd.DataFrame:
        """The estimate before shrinking."""
        return by_asset(self._sample, self._assets)

    @property
    def target(self) -> pd.Series | pd.DataFrame:
        """What the sample is pulled towards."""
        return by_asset(self._target, self._assets)

    @property
    def estimate(self) -> pd.Series | pd.DataFrame:
        """The shrunk estimate: a Series of means, or a DataFrame of covariances."""
        shrunk = (1 - self.intensity) * self._sample + self.intensity * self._target
        return by_asset(shrunk, self._assets)

    def _table(self) -> Table:
        columns = [self._sample, self._target, self.estimate.to_numpy()]
        subject = "Means per period,"
        if self._sample.ndim == 2:
            columns = [np.sqrt(matrix.diagonal()) for matrix in columns]
            subject = "Standard deviations per period, from a covariance"
        cells = (map(percent, column) for column in columns)
        return Table(
            ("Asset", "Sample", "Target", "Shrunk"),
            list(zip(self._assets, *cells, strict=True)),
            f"{subject} shrunk with intensity {self.intensity:.3f}",
        )


def ledoit_wolf(returns: Returns) -> Shrinkage:
    """The covariance, shrunk towards a multiple of the identity matrix.

    This is the estimator of Ledoit and Wolf (2004). The sample covariance has divisor
    n, and the target has its average variance. The intensity is the estimated noise in
    the sample over its squared distance from the target, at most 1. There may be fewer
    observations than assets.

    Parameters
    ----------
    returns
        Simple net returns as decimals, a row a period and a column an asset.

    Examples
    --------
    >>> past = bm.datasets.industries().tail(10)  # 10 months of 12 assets
    >>> market = bm.Market(past.mean(), bm.ledoit_wolf(past).estimate)
    >>> round(float(bm.min_variance(market).weights.sum()), 6)
    1.0
    """
    table = returns_table(returns)
    n, N = table.shape
    if n < 3:
        raise InputError(
            f"returns has {n} of the 3 or more observations that it takes to "
            "measure the noise in a covariance. Give more rows."
        )
    _, deviations = centred(table.to_numpy())
    sample = deviations.T @ deviations / n
    target = np.trace(sample) / N * np.eye(N)
    distance = float(np.sum((sample - target) ** 2))
    lengths = np.sum(deviations**2, axis=1)
    noise = float(np.mean(lengths**2) - np.sum(sample**2)) / n
    intensity = min(max(noise, 0.0) / distance, 1.0) if distance else 0.0
    return Shrinkage(table.columns.view(), sample, target, intensity)


def bayes_stein(returns: Returns) -> Shrinkage:
    """The means, shrunk towards the mean of the minimum-variance portfolio.

    This is the estimator of Jorion (1986). With n observations of N assets the
    intensity is (N + 2)/(N + 2 + nq), where q is the sample frontier's slope times
    (n - N - 2)/(n - 1), the factor that makes the inverse covariance unbiased.

    Parameters
    ----------
    returns
        Simple net returns as decimals, a row a period and a column an asset.

    Examples
    --------
    >>> shrunk = bm.bayes_stein(bm.datasets.industries().tail(120))
    >>> bool(shrunk.estimate.std() < shrunk.sample.std())
    True
    """
    table = returns_table(returns)
    n, N = table.shape
    if n < N + 3:
        raise InputError(
            f"returns has {n} observations of {N} assets, and Bayes-Stein "
            f"shrinkage needs at least {N + 3}. Give more rows or fewer assets."
        )
    mean, deviations = centred(table.to_numpy())
    cov = deviations.T @ deviations / (n - N - 2)
    frontier = invested_line(mean, Covariance(cov, table.columns, mean)).frontier
    intensity = (N + 2) / (N + 2 + n * frontier.slope)
    target = np.full(N, frontier.gmv_mean)
    return Shrinkage(table.columns.view(), mean, target, intensity)
