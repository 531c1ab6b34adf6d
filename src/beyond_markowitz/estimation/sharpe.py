"""Chapter 21: how much of a Sharpe ratio may be luck."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from beyond_markowitz.inputs.arguments import moderate, not_negative, whole
from beyond_markowitz.inputs.errors import InputError
from beyond_markowitz.inputs.returns import on_same_rows, one_series, rates_for
from beyond_markowitz.inputs.text import Figures
from beyond_markowitz.inputs.types import Array, Rate, Returns, Vector


def sharpe_ratio(excess: Array) -> tuple[float, Array]:
    """The Sharpe ratio, and each period's term in its delta-method error."""
    if np.ptp(excess) <= 1e-12 * np.abs(excess).max():
        return math.nan, np.full_like(excess, math.nan)
    ratio = float(excess.mean() / excess.std(ddof=1))
    score = (excess - excess.mean()) / excess.std()
    return ratio, score - ratio / 2 * (score**2 - 1)


def standard_error(influence: Array) -> float:
    """The standard error of the mean of terms that are centred on zero."""
    return math.sqrt(float(influence @ influence)) / len(influence)


@dataclass(frozen=True, repr=False)
class SharpeTest(Figures):
    """What :func:`sharpe_test` returns. It is immutable, and shows as a table.

    Attributes
    ----------
    difference, standard_error : float
        The first Sharpe ratio less the second, per period, and its error.
    p_value : float
        The chance of so large a difference, of either sign, if the ratios are equal.

    Examples
    --------
    >>> returns = bm.datasets.industries()
    >>> test = bm.sharpe_test(returns["Utilities"], returns["Energy"])
    >>> round(test.difference / test.standard_error, 1)
    1.2
    """

    _title = "Two Sharpe ratios"
    difference: float
    standard_error: float
    p_value: float


def sharpe_test(
    first: Returns | Vector, second: Returns | Vector, risk_free: Rate | None = None
) -> SharpeTest:
    """Test whether two records over the same periods have the same Sharpe ratio.

    The error allows for their correlation, for skewness and for fat tails. It takes
    the periods to be independent, and needs a few dozen of them.

    Parameters
    ----------
    first, second
        Simple net returns as decimals. ``second`` is matched by date, and may be
        longer.
    risk_free
        The rate per period, which is taken from both: a number, or a Series by date.

    Examples
    --------
    >>> returns, rates = bm.datasets.industries(), bm.datasets.risk_free()
    >>> round(bm.sharpe_test(returns["Utilities"], returns["Energy"], rates).p_value, 2)
    0.66
    """
    ours = one_series(first, "first", fewest=10).to_frame()
    theirs = one_series(on_same_rows("second", second, ours.index), "second")
    rates = rates_for(risk_free, ours)
    a, a_terms = sharpe_ratio(ours.to_numpy()[:, 0] - rates)
    b, b_terms = sharpe_ratio(theirs.to_numpy() - rates)
    if math.isnan(a - b):
        raise InputError("One record earns the risk-free rate: it has no Sharpe ratio.")
    if (error := standard_error(a_terms - b_terms)) < 1e-12:  # They differ by leverage.
        return SharpeTest(0.0, 0.0, 1.0)
    return SharpeTest(a - b, error, 2 * float(special.ndtr(-abs(a - b) / error)))


@dataclass(frozen=True, repr=False)
class DeflatedSharpe(Figures):
    """What :func:`deflated_sharpe` returns. It is immutable, and shows as a table.

    Attributes
    ----------
    threshold : float
        The Sharpe ratio per period that the best of the trials expects from luck alone.
    probability : float
        The deflated Sharpe ratio: 1 less the p-value of the ratio against the
        threshold.

    Examples
    --------
    >>> round(bm.deflated_sharpe(0.3, 120, trials=100).threshold, 3)
    0.232
    """

    _title = "Deflated Sharpe ratio"
    threshold: float
    probability: float


def deflated_sharpe(
    sharpe: float,
    observations: int,
    *,
    trials: int,
    trial_variance: float | None = None,
    skewness: float = 0.0,
    excess_kurtosis: float = 0.0,
) -> DeflatedSharpe:
    """Judge the best of many backtests, after Bailey and López de Prado (2014).

    Parameters
    ----------
    sharpe
        The best trial's Sharpe ratio, per period and not per year.
    observations
        The number of periods, n.
    trials
        The number of independent strategies that were tried.
    trial_variance
        The variance of their Sharpe ratios per period. By default it is 1/(n - 1), as
        it is when none has any skill.
    skewness, excess_kurtosis
        Those of the best trial's returns. Both are 0 for normal returns.

    Examples
    --------
    >>> round(bm.deflated_sharpe(0.3, 120, trials=100).probability, 2)
    0.77
    """
    S, n = moderate("sharpe", sharpe), whole("observations", observations, 2)
    skew = moderate("skewness", skewness)
    if (kurtosis := 3 + moderate("excess_kurtosis", excess_kurtosis)) < 1 + skew**2:
        raise InputError(
            f"With a skewness of {skew:g}, excess_kurtosis must be at least "
            f"{skew**2 - 2:g}, and it is {kurtosis - 3:g}. Take both from one sample."
        )
    variance = 1 / (n - 1) if trial_variance is None else trial_variance
    spread = math.sqrt(not_negative("trial_variance", variance))
    threshold = 0.0
    if (N := whole("trials", trials)) > 1:  # the mean of the largest of N normals
        low, high = -special.ndtri([1 / N, 1 / (N * math.e)])
        threshold = spread * float(low + np.euler_gamma * (high - low))
    error = math.sqrt(max(1 - skew * S + (kurtosis - 1) / 4 * S**2, 1e-30) / (n - 1))
    return DeflatedSharpe(threshold, float(special.ndtr((S - threshold) / error)))
