"""Chapter 7: from a confidence level to a risk aversion, and back.

A frontier portfolio has the least VaR for the quantile z = std/κ. So a confidence level
and an aversion are equivalent when their rules pick the same κ.
"""

import math

from beyond_markowitz.criteria import power
from beyond_markowitz.criteria.steepness import too_steep
from beyond_markowitz.criteria.utility import (
    exponential_rule,
    fixed_point,
    quadratic_rule,
    require_appetite,
    require_finite_utility,
    tail_discount,
    with_mgf,
)
from beyond_markowitz.criteria.value_at_risk import least_loss
from beyond_markowitz.inputs.arguments import one_of, positive
from beyond_markowitz.inputs.errors import InfeasibleError, UnboundedError
from beyond_markowitz.inputs.text import level, percent
from beyond_markowitz.model.choice import settle
from beyond_markowitz.model.families.elliptical import Family, Normal, checked_family
from beyond_markowitz.model.frontier import Frontier
from beyond_markowitz.model.market import Market

_UTILITIES = ("exponential", "quadratic", "mean_variance", "power")


def _power_aversion(
    market: Market | Frontier, frontier: Frontier, kappa: float
) -> float:
    """The relative risk aversion whose first peak is at κ."""
    aversion = power.aversion_at(frontier, kappa)
    relation, remedy = "less", "Lower"
    if aversion < math.inf:
        # At γ_min itself there is no peak, so ask the next aversion up.
        _, peak = power.first_peak(market, math.nextafter(aversion, math.inf))
        if peak >= kappa * (1 - 1e-6):
            return aversion
        relation, remedy = "more", "Raise"
    raise InfeasibleError(
        "No power investor holds the minimum-VaR portfolio: its standard deviation of "
        f"{percent(frontier.std(kappa))} is {relation} than any relative risk aversion "
        f"would choose. {remedy} the confidence."
    )


def implied_risk_aversion(
    market: Market | Frontier,
    *,
    confidence: float = 0.975,
    family: Family = Normal(),
    utility: str = "exponential",
) -> float:
    """The risk aversion of the investor who holds the minimum-VaR portfolio.

    These are Theorems 1 and 2 of Bodnar, Okhrin, Vitlinskyy and Zabolotskyy (2018).
    At a corner of a bounded frontier a range of aversions give the same portfolio;
    this is the one that trades mean against variance at the same rate as VaR does.

    Parameters
    ----------
    market
        A :class:`Market`, or only its :class:`Frontier`.
    confidence, family
        The level of the VaR, and the distribution of the returns.
    utility
        Whose ``risk_aversion`` to give: ``"exponential"``, ``"quadratic"`` or
        ``"power"`` for the criterion of that utility, or ``"mean_variance"``. All but
        the first work with every family.

    Raises
    ------
    UnboundedError
        If there is no minimum-VaR portfolio, because z² ≤ s.
    InfeasibleError
        If no finite aversion picks it, as when it is all cash.

    Examples
    --------
    >>> row = bm.datasets.msci_frontiers().loc["developed", 23]
    >>> frontier = bm.Frontier(**row.to_dict())
    >>> round(bm.implied_risk_aversion(frontier, confidence=0.99), 3)
    89.716
    >>> laplace = bm.Laplace()
    >>> round(bm.implied_risk_aversion(frontier, confidence=0.99, family=laplace), 3)
    42.705
    """
    one_of("utility", utility, _UTILITIES)
    z = checked_family(family).quantile(confidence)
    tail = with_mgf(family) if utility == "exponential" else Normal()
    frontier, kappa = settle(market, lambda f: least_loss(f, z))
    if kappa == math.inf:
        problem = "There is no minimum-VaR portfolio to imply an aversion"
        raise UnboundedError(too_steep(problem, family.quantile, confidence)(frontier))
    if utility == "quadratic":
        bliss = 1 + frontier.mean(kappa) + kappa
        if bliss <= 0:
            raise InfeasibleError(
                "No quadratic investor holds the minimum-VaR portfolio, whose mean of "
                f"{percent(frontier.mean(kappa))} leaves no wealth. Give net "
                "returns as decimals, such as -0.02 for -2%."
            )
        return 1 / bliss
    if kappa == 0:
        raise InfeasibleError(
            f"At {level(confidence)} confidence the minimum-VaR portfolio is all "
            "cash, which only an infinite risk aversion would choose. Ask about the "
            "risky assets alone, with market.with_risk_free(None)."
        )
    if utility == "power":
        return _power_aversion(market, frontier, kappa)
    # The exponential rule is γκ = t/K'(t) with t = γ std, and here std = zκ.
    return fixed_point(lambda u: tail_discount(tail, u * z)) / kappa


def _chosen(
    market: Market | Frontier, aversion: float, family: Family, utility: str
) -> tuple[Frontier, float]:
    """The κ that an investor picks, and the piece of the frontier it is on."""
    if utility == "power":
        return power.first_peak(market, aversion)
    if utility == "quadratic":
        require_appetite(aversion, market)
        return settle(market, quadratic_rule(aversion))
    tail = with_mgf(family) if utility == "exponential" else Normal()
    require_finite_utility(aversion, tail, market)
    return settle(market, exponential_rule(aversion, tail))


def implied_confidence(
    market: Market | Frontier,
    risk_aversion: float,
    *,
    family: Family = Normal(),
    utility: str = "exponential",
) -> float:
    """The confidence level at which this investor's portfolio has the least VaR.

    It is the inverse of :func:`implied_risk_aversion`, and takes the same ``family``
    and ``utility``. For a very high aversion the answer rounds to 1.

    Raises
    ------
    InfeasibleError
        If no confidence level singles out the portfolio, as on the capital market
        line, where one level makes every portfolio's VaR the same.

    Examples
    --------
    >>> round(bm.implied_confidence(bm.datasets.engels("year"), risk_aversion=10), 4)
    0.9631
    """
    one_of("utility", utility, _UTILITIES)
    aversion = positive("risk_aversion", risk_aversion)
    frontier, kappa = _chosen(market, aversion, checked_family(family), utility)
    if kappa == 0:
        return 1.0
    z = math.sqrt(frontier.gmv_variance) / kappa
    z = math.hypot(z, math.sqrt(frontier.slope))
    confidence = float(family.cdf(z))
    if frontier.gmv_variance == 0:
        raise InfeasibleError(
            "This investor's portfolio is on the capital market line, where no "
            f"confidence level singles it out: above {confidence:.6g} cash has the "
            "least VaR, and below that more risk always lowers it. Ask about the "
            "risky assets alone, with market.with_risk_free(None)."
        )
    if confidence <= 0.5:
        raise InfeasibleError(
            f"With a risk_aversion of {aversion:g} the portfolio has the least VaR at "
            f"the quantile {z:.4g}, which {family!r} reaches at no confidence above "
            "0.5. Raise risk_aversion, or use another family."
        )
    return confidence
