"""Chapter 2: three ways to keep the return above a floor."""

import math
from functools import partial

from beyond_markowitz.criteria.markowitz import min_variance, tangency
from beyond_markowitz.criteria.steepness import too_steep
from beyond_markowitz.criteria.value_at_risk import least_loss
from beyond_markowitz.inputs.arguments import finite
from beyond_markowitz.inputs.errors import InfeasibleError, UnboundedError
from beyond_markowitz.inputs.text import level, percent, percents_apart
from beyond_markowitz.model.choice import choose
from beyond_markowitz.model.families.elliptical import Family, Normal, checked_family
from beyond_markowitz.model.frontier import Frontier
from beyond_markowitz.model.market import Market, terms_of
from beyond_markowitz.model.portfolio import Portfolio

# A limit within this relative distance of the least VaR differs from it by rounding.
_ROUNDING = 1e-12


def at_var_limit(frontier: Frontier, z: float, limit: float) -> float:
    """Telser's rule: the largest κ at which z std - mean is at most ``limit``."""
    R, V, s = frontier.gmv_mean, frontier.gmv_variance, frontier.slope
    if z**2 <= s:
        return math.inf
    H, least = R + limit, math.sqrt(V * (z**2 - s))
    if least > H:
        return -math.inf
    if s == 0:
        return math.inf
    # √(H² - V(z² - s)), as a product that keeps its digits near the least VaR.
    root = math.sqrt(H - least) * math.sqrt(H + least)
    return (H + z * root / math.sqrt(s)) / (z**2 - s)


def roy(market: Market, floor: float) -> Portfolio:
    """The portfolio least likely to return less than a floor: κ = V/(R - floor).

    It maximises (mean - floor)/std, so it is the tangency portfolio seen from the
    floor, and the same for every family. If cash earns the floor, it is all cash.

    Parameters
    ----------
    market
        The assets, with or without a risk-free one.
    floor
        The return to stay above, per period: -0.05 for a loss of 5%.

    Raises
    ------
    UnboundedError
        If the floor is not below R, or is above the risk-free rate, so that more risk
        always makes a shortfall less likely.
    InfeasibleError
        If bounds keep every portfolio's mean below the floor.

    Examples
    --------
    >>> portfolio = bm.roy(bm.datasets.engels("year"), floor=-0.10)
    >>> print(f"{portfolio.mean:.2%} {portfolio.std:.2%}")
    9.68% 18.33%
    """
    floor = finite("floor", floor)
    if terms_of(market).risk_free is not None:
        cash = min_variance(market)
        if cash.variance == 0 and cash.mean >= floor:
            return cash
    refusal = partial(_none_is_safest, floor)
    portfolio = choose(market, lambda f: tangency(f, floor), unbounded=refusal)
    no_choice = len(market.assets) == 1 and market.risk_free is None
    if portfolio.mean < floor and not no_choice:
        raise (InfeasibleError if terms_of(market).limits else UnboundedError)(
            f"No portfolio has a mean above {percent(portfolio.mean)}; floor is "
            f"{percent(floor)}. Each is more likely to fall short than not, and Roy's "
            "rule would seek risk for its own sake. Lower the floor."
        )
    return portfolio


def kataoka(
    market: Market, *, confidence: float = 0.975, family: Family = Normal()
) -> Portfolio:
    """The portfolio with the highest floor at this confidence: κ = √(V/(z² - s)).

    The floor is mean - z std, which is minus the portfolio's ``value_at_risk``. So this
    is the portfolio of :func:`min_value_at_risk`, under its older name.

    Parameters
    ----------
    market
        The assets, with or without a risk-free one.
    confidence
        The probability that the return is not below the floor.
    family
        The distribution of a standardised return, which gives the quantile z.

    Raises
    ------
    UnboundedError
        If z² ≤ s, so that the floor rises along the whole frontier. The message gives
        the confidence from which there is a highest one.

    Examples
    --------
    >>> portfolio = bm.kataoka(bm.datasets.engels("year"), confidence=0.95)
    >>> print(f"{-portfolio.value_at_risk(0.95):.2%}")
    -20.33%
    """
    z = checked_family(family).quantile(confidence)
    refusal = too_steep("The floor has no maximum", family.quantile, confidence)
    return choose(market, lambda frontier: least_loss(frontier, z), unbounded=refusal)


def telser(
    market: Market,
    var_limit: float,
    *,
    confidence: float = 0.975,
    family: Family = Normal(),
) -> Portfolio:
    """The portfolio with the highest mean whose VaR is within a limit.

    With the headroom H = R + ``var_limit``, κ = (H + z√((H² - V(z² - s))/s))/(z² - s).
    Where more risk buys no more mean, as with equal means or at the top of a bounded
    frontier, the VaR stays below the limit.

    Parameters
    ----------
    market
        The assets, with or without a risk-free one.
    var_limit
        The largest VaR allowed, as a fraction of wealth. It is a loss, so 0.05 sets a
        floor of -5% on the return, and a negative limit demands a gain.
    confidence
        The least probability that the loss does not exceed the limit.
    family
        The distribution of a standardised return, which gives the quantile z.

    Raises
    ------
    InfeasibleError
        If no portfolio meets the limit. The message gives the least attainable VaR.
    UnboundedError
        If z² ≤ s, so that means as high as one likes meet the limit. The message gives
        the confidence from which the mean is bounded.

    Examples
    --------
    >>> portfolio = bm.telser(bm.datasets.engels(), var_limit=0.05)
    >>> print(f"{portfolio.mean:.4%} {portfolio.value_at_risk():.2%}")
    0.0764% 5.00%
    >>> bm.telser(bm.datasets.engels(), var_limit=0.02)
    Traceback (most recent call last):
    beyond_markowitz.inputs.errors.InfeasibleError: No portfolio has a 97.5% VaR below
    2.152%; var_limit is 2.000%. Raise the limit or lower the confidence.
    """
    limit = finite("var_limit", var_limit)
    z = checked_family(family).quantile(confidence)
    refusal = partial(_no_maximum, limit, confidence, family)
    safest = choose(market, lambda f: least_loss(f, z), unbounded=refusal)
    least = z * safest.std - safest.mean
    if least - limit > _ROUNDING * (z * safest.std + abs(safest.mean)):
        raise _infeasible(least, limit, confidence)
    rule, lowest = partial(at_var_limit, z=z, limit=limit), safest.risk_tolerance or 0.0
    return choose(market, rule, lowest=lowest, unbounded=refusal)


def _none_is_safest(floor: float, frontier: Frontier) -> str:
    name = "minimum-variance mean" if frontier.gmv_variance else "risk-free rate"
    return (
        f"No portfolio is safest: the floor {percent(floor)} is not below the {name} "
        f"{percent(frontier.gmv_mean)}, so more risk always makes a shortfall less "
        "likely. Lower the floor, or bound every weight."
    )


def _no_maximum(limit: float, confidence: float, family: Family, top: Frontier) -> str:
    z = family.quantile(confidence)
    if z**2 > top.slope:
        return f"var_limit is {limit:g}, too large to compute with. Lower it."
    # When z² = s the VaR falls towards -R, and reaches it only if V = 0.
    if z**2 == top.slope and top.gmv_variance > 0 and limit <= -top.gmv_mean:
        raise _infeasible(0.0 - top.gmv_mean, limit, confidence)
    problem = "The mean has no maximum within the VaR limit"
    return too_steep(problem, family.quantile, confidence)(top)


def _infeasible(least: float, limit: float, confidence: float) -> InfeasibleError:
    shown = percents_apart(least, limit)
    message = (
        f"No portfolio has a {level(confidence)} VaR below {shown[0]}; var_limit is "
        f"{shown[1]}. Raise the limit or lower the confidence."
    )
    if limit < 0 and -limit >= least:
        message += f" A VaR is a loss, so it is positive: did you mean {-limit:g}?"
    return InfeasibleError(message)
