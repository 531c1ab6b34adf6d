"""Chapter 4: the portfolio with the least value at risk."""

import math

from beyond_markowitz.criteria.steepness import too_steep
from beyond_markowitz.model.choice import choose
from beyond_markowitz.model.families.elliptical import Family, Normal, checked_family
from beyond_markowitz.model.frontier import Frontier
from beyond_markowitz.model.market import Market
from beyond_markowitz.model.portfolio import Portfolio


def least_loss(frontier: Frontier, z: float) -> float:
    """The κ that minimises z std - mean. Other criteria use it with another z."""
    V, s = frontier.gmv_variance, frontier.slope
    if z**2 > s:
        return math.sqrt(V / (z**2 - s))
    # If the whole capital market line ties, take cash. Otherwise more risk is better.
    return 0.0 if V == 0 and z**2 == s else math.inf


def min_value_at_risk(
    market: Market, *, confidence: float = 0.975, family: Family = Normal()
) -> Portfolio:
    """The portfolio with the least VaR, z std - mean: κ = √(V/(z² - s)).

    It lies above the minimum-variance portfolio, and approaches it as the confidence
    rises. With a risk-free asset and no bounds it is all cash, whose VaR is minus the
    risk-free rate.

    Parameters
    ----------
    market
        The assets, with or without a risk-free one.
    confidence
        The probability that the loss does not exceed the VaR.
    family
        The distribution of a standardised return, which gives the quantile z.

    Raises
    ------
    UnboundedError
        If z² ≤ s, so that the VaR falls along the whole frontier. The message gives the
        confidence from which there is a minimum.

    Examples
    --------
    >>> portfolio = bm.min_value_at_risk(bm.datasets.engels(), confidence=0.975)
    >>> print(f"{portfolio.value_at_risk(0.975):.2%}")
    2.15%
    """
    z = checked_family(family).quantile(confidence)
    refusal = too_steep("The VaR has no minimum", family.quantile, confidence)
    return choose(market, lambda frontier: least_loss(frontier, z), unbounded=refusal)
