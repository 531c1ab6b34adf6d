"""Chapter 19: the least variance of final wealth, when one may trade every period."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from beyond_markowitz.criteria.markowitz import mean_variance
from beyond_markowitz.inputs.arguments import moderate, whole
from beyond_markowitz.inputs.errors import InfeasibleError, InputError
from beyond_markowitz.inputs.labelled import floats
from beyond_markowitz.inputs.text import Table, Tabular, percent
from beyond_markowitz.inputs.types import Vector
from beyond_markowitz.model.market import Market, terms_of


@dataclass(frozen=True, eq=False, repr=False)
class DynamicPlan(Tabular):
    """What to hold at each date and wealth, starting from a wealth of 1.

    Attributes
    ----------
    periods : int
        The number of periods, T.
    mean, std : float
        The mean and standard deviation of the return over all of them.
    goal : float
        The final wealth that the plan steers towards. It lies above the mean.

    Examples
    --------
    >>> market = bm.Market({"Stocks": 0.08}, [[0.04]], risk_free=0.02)
    >>> plan = bm.dynamic_mean_variance(market, periods=10, mean=1.0)
    >>> plan.holdings(1, wealth=[0.8, 1.2]).round(2)
         Stocks
    0.8    1.90
    1.2    1.34
    """

    periods: int
    mean: float
    std: float
    goal: float
    _growth: float
    _per_gap: pd.Series

    def holdings(self, period: int, wealth: float | Vector) -> pd.Series | pd.DataFrame:
        """The money in each risky asset after ``period`` periods; the rest is cash.

        One wealth gives a Series, and a list of them a DataFrame with a row for each.
        """
        if whole("period", period, least=0) >= self.periods:
            raise InputError(f"period is {period}. Give 0 to {self.periods - 1}.")
        levels = floats("wealth", wealth)
        if levels.ndim > 1 or not np.isfinite(levels).all():
            raise InputError("wealth must be a finite number, or a flat list of them.")
        left = self.periods - period - 1
        gap = self.goal / self._growth**left - self._growth * levels
        if levels.ndim == 0:
            return (float(gap) * self._per_gap).rename("holding")
        return pd.DataFrame(np.outer(gap, self._per_gap), levels, self._per_gap.index)

    def _table(self) -> Table:
        rows = [(f"{a}, at first", percent(x)) for a, x in self.holdings(0, 1).items()]
        rows += [
            ("Mean return", percent(self.mean)),
            ("Standard deviation", percent(self.std)),
        ]
        return Table(("Plan", f"Over {self.periods} periods"), rows)


def dynamic_mean_variance(market: Market, periods: int, mean: float) -> DynamicPlan:
    """The plan with the least variance of final wealth at a mean (Li and Ng, 2000).

    Returns are independent from one period to the next. The frontier is a line, as for
    one period, and its squared slope is (1 + s)^T - 1.

    Parameters
    ----------
    market
        One period's assets, with a risk-free rate and no bounds or constraints.
    periods
        The number of periods, T.
    mean
        The expected return over all of them: 1.0 doubles wealth.

    Examples
    --------
    >>> market = bm.Market({"Stocks": 0.08}, [[0.04]], risk_free=0.02)
    >>> round(bm.dynamic_mean_variance(market, periods=10, mean=1.0).std, 3)
    0.668
    """
    rate = terms_of(market).risk_free
    if rate is None or rate <= -1 or terms_of(market).limits:
        raise InputError(
            "The plan needs a risk-free rate above -100%, and no bounds or "
            "constraints. Pass Market(market.mean, market.cov, risk_free=rate)."
        )
    count, mean = whole("periods", periods), moderate("mean", mean)
    s, growth = market.frontier.slope, 1 + rate
    if count * max(math.log1p(s), abs(math.log(growth))) > 300:
        raise InputError(f"periods is {count}, too many to compound. Give fewer.")
    slope, premium = math.expm1(count * math.log1p(s)), 1 + mean - growth**count
    if slope == 0:
        raise InfeasibleError(
            "Every asset's mean is the risk-free rate, so no plan earns more or less "
            "than cash. Hold cash, or add an asset with another mean."
        )
    std, goal = abs(premium) / math.sqrt(slope), 1 + mean + premium / slope
    return DynamicPlan(
        count, mean, std, goal, growth, mean_variance(market, 1 + s).weights
    )
