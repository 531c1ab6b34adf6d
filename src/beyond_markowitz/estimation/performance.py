"""Chapter 21: the figures by which a record of returns is judged."""

import math

import numpy as np
import pandas as pd

from beyond_markowitz.estimation.backtesting.result import Backtest
from beyond_markowitz.estimation.factors import factor_model
from beyond_markowitz.estimation.sharpe import sharpe_ratio, standard_error
from beyond_markowitz.inputs.arguments import positive
from beyond_markowitz.inputs.errors import InputError
from beyond_markowitz.inputs.returns import (
    in_time_order,
    on_same_rows,
    one_series,
    rates_for,
)
from beyond_markowitz.inputs.text import listed
from beyond_markowitz.inputs.types import Array, Rate, Returns, Vector


def performance(
    returns: Returns | Vector | Backtest,
    *,
    index: Returns | Vector | None = None,
    risk_free: Rate | None = None,
    periods_per_year: float = 1,
) -> pd.DataFrame:
    """A row of performance figures for each record, over the periods that it has.

    The columns are ``Mean``, ``Standard deviation``, ``Growth``, ``Sharpe ratio`` and
    its ``Standard error``, ``Sortino ratio`` and ``Worst drawdown``. The Sortino ratio
    divides the mean excess return by the root mean square of its negative part. A
    ratio whose denominator is zero is NaN.

    Parameters
    ----------
    returns
        Simple net returns as decimals, oldest first, with a column for each record; or
        a :class:`Backtest`, which brings its own rates.
    index
        An index's returns, not in excess of the rate, matched by date. They add
        ``Beta``, ``Alpha``, ``Error of alpha``, ``Tracking error`` and ``Information
        ratio``, which is the mean return above the index over the tracking error.
    risk_free
        The rate per period: a number, or a Series by date.
    periods_per_year
        12 turns monthly figures into yearly ones. By default they are per period.

    Examples
    --------
    >>> table = bm.performance(pd.DataFrame({"Fund": [0.1, -0.2, 0.25, 0.05]}))
    >>> table.loc["Fund", ["Mean", "Sortino ratio", "Worst drawdown"]].round(6).tolist()
    [0.05, 0.5, 0.2]
    """
    scale = positive("periods_per_year", periods_per_year)
    if isinstance(returns, Backtest):
        risk_free = returns.risk_free if risk_free is None else risk_free
        returns = returns.returns
    table = in_time_order(returns, history=True)
    if (short := table.count() < 3).any():
        names = listed(table.columns[short])
        raise InputError(f"returns has under 3 periods for {names}. Give more rows.")
    rates, rows = rates_for(risk_free, table), []
    if index is not None:
        benchmark = one_series(on_same_rows("index", index, table.index), "index")
    for record in table.to_numpy().T:
        known = ~np.isnan(record)
        rows.append(_alone(record[known], rates[known], scale))
        if index is not None:
            ours = (record - rates)[known]
            theirs = (benchmark.to_numpy() - rates)[known]
            rows[-1] |= _against(ours, theirs, scale)
    return pd.DataFrame(rows, table.columns)


def _alone(returns: Array, rates: Array, scale: float) -> dict[str, float]:
    excess, wealth, root = returns - rates, np.cumprod(1 + returns), math.sqrt(scale)
    ratio, influence = sharpe_ratio(excess)
    downside = math.sqrt(np.mean(np.minimum(excess, 0) ** 2))
    return {
        "Mean": scale * returns.mean(),
        "Standard deviation": root * (returns - returns[0]).std(ddof=1),
        "Growth": wealth[-1] ** (scale / len(wealth)) - 1,
        "Sharpe ratio": root * ratio,
        "Standard error": root * standard_error(influence),
        "Sortino ratio": root * excess.mean() / downside if downside else math.nan,
        "Worst drawdown": np.max(1 - wealth / np.maximum.accumulate(wealth).clip(1)),
    }


def _against(excess: Array, index: Array, scale: float) -> dict[str, float]:
    model, active = factor_model(excess[:, None], index), excess - index
    return {
        "Beta": model.beta.iloc[0, 0],
        "Alpha": scale * model.alpha.iloc[0],
        "Error of alpha": scale * model.alpha_error.iloc[0],
        "Tracking error": math.sqrt(scale) * active.std(ddof=1),
        "Information ratio": math.sqrt(scale) * sharpe_ratio(active.round(15))[0],
    }
