"""Chapter 1: criteria that look at the mean and the variance alone."""

import math
from functools import partial

from beyond_markowitz.inputs.arguments import finite, not_negative, positive
from beyond_markowitz.inputs.errors import InfeasibleError, UnboundedError
from beyond_markowitz.inputs.text import percent, percents_apart
from beyond_markowitz.model.choice import choose, settle
from beyond_markowitz.model.frontier import Frontier
from beyond_markowitz.model.market import Market, terms_of
from beyond_markowitz.model.paths.bounded.bounds import SUM_ROUNDING
from beyond_markowitz.model.portfolio import Portfolio

# A target within this relative distance of an attainable one differs by rounding.
_ROUNDING = 1e-12


def _at_mean(frontier: Frontier, m: float) -> float:
    """The κ at which R + κs equals m."""
    R, s = frontier.gmv_mean, frontier.slope
    if s == 0:
        return 0.0 if m == R else math.copysign(math.inf, m - R)
    return (m - R) / s


def _at_risk(frontier: Frontier, sigma: float) -> float:
    """The largest κ at which V + κ²s is at most σ²."""
    V, s = frontier.gmv_variance, frontier.slope
    if sigma * sigma < V:
        return -math.inf
    return math.sqrt((sigma * sigma - V) / s) if s else math.inf


def tangency(frontier: Frontier, r: float) -> float:
    """The κ that maximises (mean - r)/std. Other criteria use it with another r."""
    R, V = frontier.gmv_mean, frontier.gmv_variance
    return V / (R - r) if r < R else math.inf


def min_variance(market: Market) -> Portfolio:
    """The portfolio with the least variance: κ = 0.

    With a risk-free asset, that is all cash.

    Examples
    --------
    >>> round(bm.min_variance(bm.datasets.engels()).std, 4)
    0.0111
    """
    return choose(market, lambda _: 0.0)


def target_return(market: Market, mean: float) -> Portfolio:
    """The portfolio with the least variance at exactly this mean: κ = (mean - R)/s.

    A mean below R gives a portfolio on the lower, inefficient branch.

    Raises
    ------
    InfeasibleError
        If no portfolio has that mean, because of the bounds or because all the assets'
        means are equal. The message gives the range that can be had.

    Examples
    --------
    >>> round(bm.target_return(bm.datasets.engels("year"), 0.10).std, 4)
    0.1866
    """
    mean = finite("mean", mean)
    portfolio = choose(market, lambda f: _at_mean(f, mean), lowest=-math.inf)
    _require_mean(market, portfolio, mean)
    return portfolio


def target_risk(market: Market, std: float) -> Portfolio:
    """The portfolio with the highest mean at no more than this standard deviation.

    Its risk tolerance is κ = √((std² - V)/s). Where more risk buys no more mean, as
    with equal means or at the top of a bounded frontier, it takes less than ``std``.

    Raises
    ------
    InfeasibleError
        If ``std`` is below that of the minimum-variance portfolio.

    Examples
    --------
    >>> round(bm.target_risk(bm.datasets.engels("year"), 0.20).mean, 4)
    0.1098
    """
    std = not_negative("std", std)
    portfolio = choose(market, lambda f: _at_risk(f, std))
    if portfolio.risk_tolerance == 0 and portfolio.std > std * (1 + _ROUNDING):
        least, asked = percents_apart(portfolio.std, std)
        raise InfeasibleError(
            f"No portfolio has a standard deviation below {least}; std is {asked}. "
            "Raise the target."
        )
    return portfolio


def max_sharpe(market: Market) -> Portfolio:
    """The fully invested portfolio with the highest Sharpe ratio: κ = V/(R - r).

    The rate r is the market's risk-free rate, or zero if it has none. R and V belong
    to the risky assets' frontier.

    Raises
    ------
    UnboundedError
        If r is not below R, so that no line from r touches the efficient branch.
    InfeasibleError
        If the bounds allow no fully invested portfolio with a mean above r.

    Examples
    --------
    >>> round(float(bm.max_sharpe(bm.datasets.engels()).weights["Heineken"]), 3)
    0.723
    """
    r, limits = terms_of(market).risk_free or 0.0, terms_of(market).limits
    refusal = partial(_no_tangency, r, limits)
    portfolio = choose(_invested(market), lambda f: tangency(f, r), unbounded=refusal)
    if portfolio.mean <= r:
        raise (InfeasibleError if limits else UnboundedError)(
            f"There is no tangency portfolio: no portfolio has a mean above "
            f"{percent(portfolio.mean)}, and the rate is {percent(r)}, so no Sharpe "
            "ratio is positive. Lower the risk-free rate, or use min_variance."
        )
    return portfolio


def mean_variance(market: Market, risk_aversion: float) -> Portfolio:
    """The portfolio that maximises mean - γ variance / 2: κ = 1/γ.

    Parameters
    ----------
    market
        The assets, with or without a risk-free one.
    risk_aversion
        γ, which must be positive.

    Examples
    --------
    >>> market = bm.datasets.engels().with_risk_free(0.000157)
    >>> round(bm.mean_variance(market, risk_aversion=2).cash, 2)
    0.31
    """
    gamma = positive("risk_aversion", risk_aversion)
    return choose(market, lambda _: 1 / gamma)


def _require_mean(market: Market, nearest: Portfolio, mean: float) -> None:
    miss = abs(nearest.mean - mean)
    if miss <= 1e3 * _ROUNDING * max(abs(mean), abs(terms_of(market).mean).max()):
        return
    least, most = extreme_mean(market, -math.inf), extreme_mean(market, math.inf)
    if least < mean < most:  # The miss is a cone solver's noise.
        return
    if limits := terms_of(market).limits:
        start = f"from {percent(least)}" if least > -math.inf else "up"
        end = f"to {percent(most)}" if most < math.inf else "upwards"
        raise InfeasibleError(
            f"Within the {limits} the mean ranges {start} {end}; the target is "
            f"{percent(mean)}, which is {percent(miss)} outside. Choose a target in "
            f"that range, or widen the {limits}."
        )
    raise InfeasibleError(
        f"Every portfolio has a mean of {percent(nearest.mean)}, because the assets' "
        f"means are all equal; the target is {percent(mean)}. Use min_variance, or add "
        "an asset with another mean."
    )


def extreme_mean(market: Market, end: float) -> float:
    """The mean at one end of the frontier, where κ is -∞ or ∞."""
    frontier, _ = settle(market, lambda _: end, lowest=-math.inf)
    return end if frontier.slope else frontier.gmv_mean


def _invested(market: Market) -> Market:
    """The risky assets alone, if their bounds let them take all the wealth."""
    box = terms_of(market).bounds
    if box is not None and (most := box.upper.sum()) < 1 - SUM_ROUNDING:
        raise InfeasibleError(
            f"The tangency portfolio is fully invested, but the upper bounds sum to "
            f"{most:.15g}. Raise them, or use mean_variance, which can hold cash."
        )
    return market if market.risk_free is None else market.with_risk_free(None)


def _no_tangency(rate: float, limits: str, frontier: Frontier) -> str:
    if limits:
        return (
            f"There is no tangency portfolio: at the rate {percent(rate)} the Sharpe "
            f"ratio rises along the whole frontier, which these {limits} leave open. "
            "Bound every weight from below, or lower the risk-free rate."
        )
    return (
        f"There is no tangency portfolio: the rate {percent(rate)} is not below the "
        f"minimum-variance mean {percent(frontier.gmv_mean)}, so the Sharpe ratio "
        "rises along the whole frontier and has no maximum. Lower the risk-free rate, "
        "or use mean_variance or target_risk."
    )
