"""Chapter 5: the performance measures EVA and RAROC, within a limit on the VaR."""

import math

from beyond_markowitz.criteria.markowitz import extreme_mean, tangency
from beyond_markowitz.criteria.safety_first import telser
from beyond_markowitz.criteria.steepness import SHORT_SAMPLE, sufficient_confidence
from beyond_markowitz.inputs.arguments import finite, not_negative, one_of
from beyond_markowitz.inputs.errors import NoSolutionError, UnboundedError
from beyond_markowitz.inputs.text import level, percent
from beyond_markowitz.model.choice import checked_market, choose, settle
from beyond_markowitz.model.families.elliptical import Family, Normal, checked_family
from beyond_markowitz.model.frontier import Frontier
from beyond_markowitz.model.market import Market
from beyond_markowitz.model.paths.straight import Rule
from beyond_markowitz.model.portfolio import Portfolio

_CAPITALS = ("consumed", "allocated")


def _capped(market: Market, rule: Rule, highest: Portfolio) -> Portfolio:
    """What a rule picks when it may go no further up the frontier than ``highest``."""
    cap = highest.risk_tolerance or 0.0
    return choose(market, lambda f: min(rule(f), cap))


def max_eva(
    market: Market,
    cost_of_capital: float,
    var_limit: float,
    *,
    confidence: float = 0.975,
    family: Family = Normal(),
    capital: str = "consumed",
) -> Portfolio:
    """The portfolio with the most economic value added, mean - r_c × capital.

    On consumed capital this is the minimum-VaR rule with z r_c/(1 + r_c) for z,
    capped by Telser's portfolio. With a risk-free asset and no bounds it is therefore
    all cash or Telser's. On allocated capital it is always Telser's.

    Parameters
    ----------
    market
        The assets, with or without a risk-free one.
    cost_of_capital
        r_c, the charge for a unit of capital, per period of the market: 10% a year is
        about 0.0004 a day.
    var_limit
        The largest VaR allowed, as a fraction of wealth.
    confidence, family
        The VaR's confidence, and the distribution of a standardised return.
    capital
        ``"consumed"`` charges for the portfolio's VaR, ``"allocated"`` for all the
        wealth.

    Raises
    ------
    InfeasibleError
        If no portfolio meets the limit. The message gives the least attainable VaR.
    UnboundedError
        If z² ≤ s. The message gives the confidence from which there is a maximum.

    Examples
    --------
    >>> market = bm.datasets.engels()
    >>> for cost in 0.0004, 0.02:
    ...     best = bm.max_eva(market, cost, var_limit=0.05)
    ...     print(f"{best.mean:.4%} {best.value_at_risk():.2%}")
    0.0764% 5.00%
    0.0443% 2.45%
    """
    consumed = one_of("capital", capital, _CAPITALS) == "consumed"
    advice = "Give the charge per period as a decimal, such as 0.1 for 10%."
    r_c = not_negative("cost_of_capital", cost_of_capital, advice)
    highest = telser(market, var_limit, confidence=confidence, family=family)
    if not consumed:
        return highest
    z_c = family.quantile(confidence) * (r_c / (1 + r_c))

    def kappa(frontier: Frontier) -> float:
        V, s = frontier.gmv_variance, frontier.slope
        return math.sqrt(V / (z_c**2 - s)) if z_c**2 > s else math.inf

    return _capped(market, kappa, highest)


def max_raroc(
    market: Market,
    var_limit: float,
    *,
    confidence: float = 0.975,
    family: Family = Normal(),
    capital: str = "consumed",
) -> Portfolio:
    """The portfolio with the highest risk-adjusted return on capital, mean / capital.

    On consumed capital this is the tangency portfolio seen from zero, κ = V/R, capped
    by Telser's portfolio. On allocated capital it is always Telser's. If cash earns
    exactly zero, all its mixes with that tangency portfolio tie, and the one with the
    highest mean is returned.

    Parameters
    ----------
    market
        The assets. Cash at a positive rate has a negative VaR, which leaves no maximum
        on consumed capital.
    var_limit
        The largest VaR allowed, as a fraction of wealth.
    confidence, family
        The VaR's confidence, and the distribution of a standardised return.
    capital
        ``"consumed"`` divides by the portfolio's VaR, ``"allocated"`` by all the
        wealth.

    Raises
    ------
    InfeasibleError
        If no portfolio meets the limit. The message gives the least attainable VaR.
    UnboundedError
        If the VaR can reach zero. The message gives the confidence, if there is one,
        from which it cannot.
    NoSolutionError
        If every mean is negative, and the ratio would favour a portfolio below the
        frontier for its larger VaR.

    Examples
    --------
    >>> best = bm.max_raroc(bm.datasets.engels(), var_limit=0.05)
    >>> print(f"{best.mean:.4%} {best.mean / best.value_at_risk():.2%}")
    0.0460% 1.81%
    """
    if one_of("capital", capital, _CAPITALS) == "allocated":
        return telser(market, var_limit, confidence=confidence, family=family)
    limit = finite("var_limit", var_limit)
    z = checked_family(family).quantile(confidence)
    # VaR = z std - mean is positive for every portfolio just when z > mean / std.
    if (ratio := _highest_ratio(checked_market(market))) >= z:
        raise UnboundedError(_var_reaches_zero(market, ratio, confidence, family))
    highest = telser(market, limit, confidence=confidence, family=family)
    best = _capped(market, lambda f: tangency(f, 0.0), highest)
    _require_gain(market, best, z * best.std - best.mean, limit)
    return best


def _require_gain(market: Market, best: Portfolio, var: float, limit: float) -> None:
    """Without a positive mean, the ratio is 0/0 or rewards risk."""
    if var <= 0:
        remedy = (
            "No limit helps, since no portfolio has a positive mean:"
            if extreme_mean(market, math.inf) <= 0
            else "Raise the limit, or"
        )
        raise UnboundedError(
            f"RAROC is 0/0: with var_limit {percent(limit)} the best portfolio has a "
            f"mean of zero and its VaR reaches zero. {remedy} use "
            'capital="allocated".'
        )
    has_choice = len(market.assets) > 1 or market.risk_free is not None
    if best.mean < 0 and has_choice and not math.isclose(var, limit, rel_tol=1e-9):
        raise NoSolutionError(
            f"No portfolio has a mean above {percent(best.mean)}. With a negative mean "
            "RAROC improves as the VaR grows, so it would seek risk for its own sake. "
            "Use max_eva or min_value_at_risk."
        )


def _highest_ratio(market: Market) -> float:
    """The least upper bound of mean / std along the efficient frontier."""
    frontier, kappa = settle(market, lambda f: tangency(f, 0.0))
    if frontier.slope == 0:
        kappa = 0.0
    if not math.isfinite(kappa * kappa * frontier.slope):
        return math.sqrt(frontier.slope)
    mean, std = frontier.mean(kappa), float(frontier.std(kappa))
    if std == 0:
        return math.inf if mean > 0 else 0.0
    return mean / std


def _var_reaches_zero(
    market: Market, ratio: float, confidence: float, family: Family
) -> str:
    problem = "RAROC has no maximum, because the VaR can reach zero"
    otherwise = 'use max_eva or capital="allocated"'
    if ratio == math.inf and market.risk_free is not None:
        return (
            f"{problem}: cash earns {percent(market.risk_free)} without risk, so its "
            f"VaR is negative. Pass market.with_risk_free(None), or {otherwise}."
        )
    enough = sufficient_confidence(family.quantile, ratio)
    advice = (
        "No practical confidence keeps it positive. Shorten the period,"
        if enough is None
        else f"The VaR stays positive from a confidence of {enough:.14g}, but just "
        "above that the ratio is nearly unbounded. Instead, tighten the bounds,"
    )
    return (
        f"{problem}: the mean can come to {ratio:.4g} standard deviations, and the "
        f"{level(confidence)} quantile is only {family.quantile(confidence):.4g}. "
        f"{advice} or {otherwise}. {SHORT_SAMPLE}"
    )
