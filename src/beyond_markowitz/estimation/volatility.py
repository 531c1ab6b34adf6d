"""Chapter 20: risk that changes, by an exponential average and by GARCH(1,1)."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from beyond_markowitz.inputs.arguments import finite, whole
from beyond_markowitz.inputs.errors import InputError, NoSolutionError
from beyond_markowitz.inputs.returns import in_time_order, one_series
from beyond_markowitz.inputs.text import Table, Tabular, percent
from beyond_markowitz.inputs.types import Array, Returns, Vector

_FEWEST_PERIODS = 100
# The likelihood can have several peaks, so the search starts from each α and β.
_STARTS = (0.08, 0.9), (0.2, 0.3), (0.01, 0.985)


def ewma_covariance(returns: Returns | Vector, decay: float = 0.94) -> pd.DataFrame:
    """Next period's covariance about a mean of zero, by an exponential average.

    The return r from k periods before the last enters as rr', with a weight in
    proportion to ``decay`` to the power k. The weights sum to 1.

    Parameters
    ----------
    returns
        Simple net returns as decimals, oldest first, with a column for each asset.
    decay
        λ, between 0 and 1. The average remembers about 1/(1 - λ) periods.

    Examples
    --------
    >>> cov = bm.ewma_covariance(pd.DataFrame({"A": [0.02, -0.01]}), decay=0.5)
    >>> print(f"{cov.loc['A', 'A']:.5f}")
    0.00020
    """
    table = in_time_order(returns)
    if not 0 < (decay := finite("decay", decay)) < 1:
        raise InputError(f"decay is {decay:g}. Give a number between 0 and 1, as 0.94.")
    weights = decay ** np.arange(len(table))[::-1]
    scaled = table.to_numpy() * np.sqrt(weights / weights.sum())[:, None]
    return pd.DataFrame(scaled.T @ scaled, table.columns, table.columns)


@dataclass(frozen=True, eq=False, repr=False)
class GarchFit(Tabular):
    """What :func:`fit_garch` returns. It is immutable, and shows as a table.

    Attributes
    ----------
    mean : float
        The constant mean m of the return per period.
    omega, alpha, beta : float
        The next variance is ω + α(r - m)² + β times this period's variance.
    log_likelihood : float
        The normal log-likelihood at these values.

    Examples
    --------
    >>> fit = bm.fit_garch(bm.datasets.sp500())
    >>> print(*fit.forecast(3).round(4))
    0.0118 0.0118 0.0118
    """

    mean: float
    omega: float
    alpha: float
    beta: float
    log_likelihood: float
    _periods: pd.Index
    _variances: Array  # with one more at the end, for the period after the sample

    @property
    def volatility(self) -> pd.Series:
        """Each period's standard deviation, given the returns before it."""
        std = np.sqrt(self._variances[:-1])
        return pd.Series(std, self._periods.view(), name="volatility")

    @property
    def long_run_volatility(self) -> float:
        """√(ω/(1 - α - β)), which the forecasts approach. Infinite if α + β is 1."""
        fading = 1 - self.alpha - self.beta
        return math.sqrt(self.omega / fading) if fading > 1e-8 else math.inf

    def forecast(self, periods: int = 1) -> pd.Series:
        """The volatility of each of the next periods, numbered from 1.

        Their squares add up to the variance of the summed returns.
        """
        powers = (self.alpha + self.beta) ** np.arange(whole("periods", periods))
        added = self.omega * (powers.cumsum() - powers)
        variances = self._variances[-1] * powers + added
        ahead = pd.RangeIndex(1, len(powers) + 1, name="periods ahead")
        return pd.Series(np.sqrt(variances), ahead, name="volatility")

    def _table(self) -> Table:
        rows = [
            ("Mean", percent(self.mean)),
            ("ω", f"{self.omega:.4g}"),
            ("α", f"{self.alpha:.4f}"),
            ("β", f"{self.beta:.4f}"),
            ("Long-run volatility", percent(self.long_run_volatility)),
            ("Next period's volatility", percent(self.forecast().iloc[0])),
        ]
        return Table(("GARCH(1,1)", "Per period"), rows)


def fit_garch(returns: Returns | Vector) -> GarchFit:
    """Fit GARCH(1,1) with a constant mean, by the normal likelihood, with α + β ≤ 1.

    The variance before the sample is an exponential average of its first 75 squared
    deviations. If α comes out as 0, the risk does not cluster and β means nothing.

    Parameters
    ----------
    returns
        One asset's returns, oldest first: at least 100, and thousands if you can. The
        results are in the same units and for the same period.

    Raises
    ------
    NoSolutionError
        If the search for the highest likelihood does not converge.

    Examples
    --------
    >>> fit = bm.fit_garch(bm.datasets.sp500())
    >>> print(f"{fit.alpha:.2f} {fit.beta:.2f}")
    0.11 0.88
    """
    series = one_series(returns, fewest=_FEWEST_PERIODS)
    # The search works on returns of unit variance, whatever their own units are.
    unit = float(series.std())
    x = series.to_numpy() / unit
    before = np.average((x[:75] - x.mean()) ** 2, weights=0.94 ** np.arange(75))
    best, loss = _likeliest(x, before)
    m, omega, alpha, beta = map(float, best)
    log_likelihood = -len(x) * (loss + math.log(2 * math.pi * unit**2) / 2)
    variances = unit**2 * _variances(best, x, before)
    numbers = m * unit, omega * unit**2, alpha, beta, log_likelihood
    return GarchFit(*numbers, series.index, variances)


def _variances(parameters: Array, x: Array, before: float) -> Array:
    """Each variance is ω + α(the last deviation)² + β times the last variance."""
    from scipy.signal import lfilter

    m, omega, alpha, beta = parameters
    news = omega + alpha * np.append(before, (x - m) ** 2)
    return lfilter([1.0], [1.0, -beta], news, zi=[beta * before])[0]


def _loss(parameters: Array, x: Array, before: float) -> tuple[float, Array]:
    """Minus the mean log-likelihood, without its constant, and its gradient."""
    from scipy.signal import lfilter

    m, _, alpha, beta = parameters
    e, v = x - m, _variances(parameters, x, before)[:-1]
    scaled = e / v
    surprise = e * scaled
    # A change in one variance reaches every later one, shrunk by β at each step.
    effect = lfilter([1.0], [1.0, -beta], ((1 - surprise) / (2 * v))[::-1])[::-1].copy()
    gradient = [
        -scaled.sum() - 2 * alpha * effect[1:] @ e[:-1],
        effect.sum(),
        effect[0] * before + effect[1:] @ e[:-1] ** 2,
        effect[0] * before + effect[1:] @ v[:-1],
    ]
    return np.mean(np.log(v) + surprise) / 2, np.array(gradient) / len(x)


def _likeliest(x: Array, before: float) -> tuple[Array, float]:
    from scipy.optimize import minimize

    search = partial(
        minimize,
        _loss,
        args=(x, before),
        jac=True,
        method="SLSQP",
        bounds=[(x.min(), x.max()), (1e-9, 10), (0, 1), (0, 1)],
        constraints={
            "type": "ineq",
            "fun": lambda p: 1 - p[2] - p[3],
            "jac": lambda _: [0, 0, -1, -1],
        },
    )
    # Each start is followed until a step gains under 0.01 of log-likelihood.
    starts = ([x.mean(), 1 - alpha - beta, alpha, beta] for alpha, beta in _STARTS)
    rough = min(
        (search(start, tol=0.01 / len(x)) for start in starts), key=lambda fit: fit.fun
    )
    best = search(rough.x, tol=1e-11, options={"maxiter": 300})
    # Over a run of equal returns the likelihood grows without limit as ω falls to 0.
    if not best.success or np.min(_variances(best.x, x, before)) < 1e-7:
        raise NoSolutionError(
            "The GARCH fit did not converge. Look for a long run of equal returns, as "
            "stale prices give, or for one wrong number; or use ewma_covariance."
        )
    return best.x, float(best.fun)
