"""Chapter 14: returns explained by a few factors, and the test of what is left."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import special

from beyond_markowitz.inputs.arguments import finite
from beyond_markowitz.inputs.errors import InputError, warn
from beyond_markowitz.inputs.labelled import as_pandas, by_asset
from beyond_markowitz.inputs.returns import on_same_rows, rates_for, returns_table
from beyond_markowitz.inputs.text import Table, Tabular, listed, percent
from beyond_markowitz.inputs.types import Array, Rate, Returns, Vector
from beyond_markowitz.model.covariance import Covariance
from beyond_markowitz.model.market import Market
from beyond_markowitz.model.moments import centred

# A residual below this share of the returns is rounding, even that of a float32.
_ROUNDING = 1e-6


class AlphaTest(NamedTuple):
    """An F statistic, and the chance of a larger one if every alpha is zero."""

    statistic: float
    p_value: float


@dataclass(frozen=True, eq=False, repr=False)
class FactorModel(Tabular):
    """Excess returns regressed on factors. It is immutable, and shows as a table.

    Examples
    --------
    >>> data = bm.datasets
    >>> model = bm.factor_model(data.industries(), data.factors(), data.risk_free())
    >>> bm.min_variance(model.market().with_risk_free(None)).weights.idxmax()
    'Utilities'
    """

    _assets: pd.Index
    _factors: pd.Index
    _alpha: Array
    _beta: Array
    _residuals: Array
    _premiums: Array
    _factor_cov: Covariance
    _rate: float | None

    @property
    def alpha(self) -> pd.Series:
        """Each asset's mean excess return that the factors leave unexplained."""
        return by_asset(self._alpha, self._assets, "alpha")

    @property
    def beta(self) -> pd.DataFrame:
        """The loadings: a row for each asset and a column for each factor."""
        return pd.DataFrame(
            self._beta, self._assets.view(), self._factors.view(), copy=True
        )

    @property
    def residual_std(self) -> pd.Series:
        """The risk that the factors leave, with the divisor n - K - 1 for K factors."""
        spare = len(self._residuals) - len(self._factors) - 1
        std = np.sqrt((self._residuals**2).sum(0) / spare)
        return by_asset(std, self._assets, "residual_std")

    @property
    def alpha_error(self) -> pd.Series:
        """The standard error of each alpha, for independent residuals."""
        scale = np.sqrt((1 + self._factor_slope) / len(self._residuals))
        return (scale * self.residual_std).rename("alpha_error")

    def grs_test(self) -> AlphaTest:
        """Gibbons, Ross and Shanken's (1989) test that every alpha is zero.

        It is exact for independent normal residuals and factors that can be traded.
        """
        (n, N), K = self._residuals.shape, len(self._factors)
        if n <= N + K:
            raise InputError(
                f"The test of {N} assets and {K} factors needs more than {N + K} "
                f"observations, and there are {n}. Give more rows or fewer assets."
            )
        # The residuals' covariance is A'A, where A = diag(sizes) @ axes @ diag(scale).
        scale = np.sqrt((self._residuals**2).mean(axis=0))
        scaled = self._residuals / np.where(scale, scale, 1) / np.sqrt(n)
        _, sizes, axes = np.linalg.svd(scaled, full_matrices=False)
        if (mixes := np.abs(axes[sizes < 10 * _ROUNDING])).size:
            raise InputError(
                f"The factors explain {listed(self._assets[mixes.max(axis=0) > 0.01])} "
                "exactly, alone or in a portfolio, so the test would weigh rounding. "
                "Leave out each asset that is a mix of the factors and the others."
            )
        gain = axes @ (self._alpha / scale) / sizes
        statistic = (n - N - K) / N * float(gain @ gain) / (1 + self._factor_slope)
        return AlphaTest(statistic, float(special.fdtrc(N, n - N - K, statistic)))

    def market(self, *, keep_alpha: float = 1.0) -> Market:
        """The market whose residuals are uncorrelated, with covariance BFB' + D.

        Its risk-free rate is the sample's average, if the model was given one.

        Parameters
        ----------
        keep_alpha
            The share of each alpha that the means keep. At 1 they are the sample
            means, and at 0 the factors alone set them.
        """
        if not 0 <= (share := finite("keep_alpha", keep_alpha)) <= 1:
            raise InputError(f"keep_alpha is {share:g}. Give a fraction from 0 to 1.")
        mean = (self._rate or 0.0) + share * self._alpha + self._beta @ self._premiums
        common = self._beta @ self._factor_cov.root()
        cov = common @ common.T + np.diag(self.residual_std**2)
        return Market(by_asset(mean, self._assets, "mean"), cov, risk_free=self._rate)

    @property
    def _factor_slope(self) -> float:
        """The factors' greatest squared Sharpe ratio, with the divisor n."""
        n, whitened = len(self._residuals), self._factor_cov.whiten(self._premiums)
        return float(whitened @ whitened) * n / (n - 1)

    def _table(self) -> Table:
        alphas = (map(percent, x) for x in (self.alpha, self.alpha_error))
        betas = ([f"{x:.2f}" for x in column] for column in self._beta.T)
        rows = zip(
            self._assets, *alphas, *betas, map(percent, self.residual_std), strict=True
        )
        betas_of = (f"Beta: {factor}" for factor in self._factors)
        header = ("Asset", "Alpha", "Its error", *betas_of, "Residual risk")
        return Table(
            header, list(rows), f"Per period, from {len(self._residuals)} observations"
        )


def factor_model(
    returns: Returns, factors: Returns | Vector, risk_free: Rate | None = None
) -> FactorModel:
    """Regress each asset's excess return on the factors, by least squares.

    Parameters
    ----------
    returns
        Simple net returns as decimals, a row a period and a column an asset.
    factors
        The factors' excess returns, or those of long-short positions: a Series or a
        table, without the risk-free rate. They are matched to ``returns`` by day, week,
        month, quarter or year, however it is stamped, and may run longer.
    risk_free
        The rate per period, which is taken from ``returns`` and not from ``factors``:
        a number, or a Series by date. Without it ``returns`` are taken as they are.

    Examples
    --------
    >>> data = bm.datasets
    >>> index = data.factors()["Market"]
    >>> capm = bm.factor_model(data.industries(), index, data.risk_free())
    >>> round(float(capm.beta.loc["Utilities", "Market"]), 2)
    0.54
    """
    table = returns_table(returns)
    dated = hasattr(as_pandas(returns), "iloc")
    drivers = returns_table(
        on_same_rows("factors", factors, table.index, dated), "factors"
    )
    n, K = drivers.shape
    if n < K + 2:
        raise InputError(
            f"returns has {n} observations, and a model of {K} factors needs at least "
            f"{K + 2}. Give more rows or fewer factors."
        )
    rates = rates_for(risk_free, table)
    _refuse_rate(drivers, rates, table)
    mean, y = centred(table.to_numpy() - rates[:, None])
    premiums, x = centred(drivers.to_numpy())
    try:
        cov = Covariance(x.T @ x / (n - 1), drivers.columns, premiums)
    except InputError as error:
        raise InputError(f"The factors cannot be told apart. Their {error}") from error
    beta = np.linalg.lstsq(x / cov.std, y)[0].T / cov.std
    alpha, residuals = mean - beta @ premiums, y - x @ beta.T
    rounding = _ROUNDING * np.abs(table.to_numpy()).max(axis=0)
    exact = residuals.std(axis=0) <= rounding
    residuals[:, exact] = alpha[exact & (np.abs(alpha) <= rounding)] = 0
    rate = None if risk_free is None else float(rates.mean())
    names = table.columns.view(), drivers.columns.view()
    return FactorModel(*names, alpha, beta, residuals, premiums, cov, rate)


def _refuse_rate(factors: pd.DataFrame, rates: Array, returns: pd.DataFrame) -> None:
    """As a factor, the risk-free rate takes a share of every alpha."""
    values, advice = factors.to_numpy(), "Drop it, and give the rate as risk_free only."
    same = np.abs(values - rates[:, None]).mean(axis=0) < 0.1 * np.abs(rates).mean()
    x, y = centred(values)[1], centred(rates)[1]
    loadings = np.linalg.lstsq(x, y)[0]
    if np.std(y - x @ loadings) < 100 * _ROUNDING * y.std():  # rescaled, or in a mix
        same = np.abs(loadings) * x.std(axis=0) > 0.01 * y.std()
    if same.any():
        names = listed(factors.columns[same])
        raise InputError(f"factors holds the risk-free rate, in {names}. {advice}")
    calm = (factors.min() >= 0) & (factors.std() < 0.25 * returns.std().median())
    if calm.any():
        names = listed(factors.columns[calm])
        warn(f"The factor {names} is calm and never negative, as a rate is. {advice}")
