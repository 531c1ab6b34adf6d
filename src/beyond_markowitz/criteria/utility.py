"""Chapter 7: exponential, quadratic and VaR-based utility."""

import math
from collections.abc import Callable

from beyond_markowitz.criteria.markowitz import min_variance
from beyond_markowitz.criteria.steepness import too_steep
from beyond_markowitz.criteria.value_at_risk import least_loss
from beyond_markowitz.inputs.arguments import positive
from beyond_markowitz.inputs.errors import InfeasibleError, InputError
from beyond_markowitz.inputs.text import percent
from beyond_markowitz.model.choice import checked_market, choose
from beyond_markowitz.model.families.elliptical import (
    EllipticalFamily,
    Family,
    Normal,
    checked_family,
    log_mgf_slope,
)
from beyond_markowitz.model.frontier import Frontier
from beyond_markowitz.model.market import Market
from beyond_markowitz.model.paths.straight import Rule
from beyond_markowitz.model.portfolio import Portfolio

# An aversion within this relative distance of the satiation point differs by rounding.
_ROUNDING = 1e-14


def tail_discount(family: EllipticalFamily, t: float) -> float:
    """t/K'(t), with K the family's log moment generating function.

    It is 1 for the normal family. For a fatter tail it falls from 1 at t = 0 to 0 at
    the end of K's domain, and stays there, so a root search needs no other guard.
    """
    if t < 1e-8 or isinstance(family, Normal):
        return 1.0
    if t >= family.mgf_limit:
        return 0.0
    return min(max(t / log_mgf_slope(family, t), 0.0), 1.0)


def fixed_point(falling: Callable[[float], float]) -> float:
    """The u with u = falling(u), for a function that falls from [0, 1] into itself."""
    if falling(1.0) == 1:
        return 1.0
    from scipy.optimize import brentq

    return brentq(lambda u: u - falling(u), 0.0, 1.0, xtol=1e-17, rtol=1e-15)


def exponential_rule(gamma: float, family: EllipticalFamily) -> Rule:
    """The rule γκ = t/K'(t), where t = γ std. It is κ = 1/γ for normal returns."""

    def rule(frontier: Frontier) -> float:
        V, s = frontier.gmv_variance, frontier.slope
        # With u = γκ, the square of t is γ²V + u²s.
        least, rise = gamma * math.sqrt(V), math.sqrt(s)
        u = fixed_point(lambda u: tail_discount(family, math.hypot(least, u * rise)))
        return u / gamma

    return rule


def quadratic_rule(gamma: float) -> Rule:
    """The rule κ = (1/γ - 1 - R)/(1 + s)."""
    return lambda f: (1 / gamma - 1 - f.gmv_mean) / (1 + f.slope)


def exponential_utility(
    market: Market, risk_aversion: float, *, family: Family = Normal()
) -> Portfolio:
    """The portfolio that maximises the expectation of 1 - exp(-γ return).

    For normal returns it is :func:`mean_variance` at the same γ. Under a fatter tail
    the same investor takes less risk (Lemma 1 of Bodnar, Okhrin, Vitlinskyy and
    Zabolotskyy, 2018).

    Parameters
    ----------
    market
        The assets.
    risk_aversion
        The absolute risk aversion γ, for an initial wealth of 1.
    family
        ``Normal()``, ``Laplace()`` or ``Logistic()``. The others have no moment
        generating function.

    Raises
    ------
    InfeasibleError
        If γ is so high that every portfolio's expected utility is minus infinity.

    Examples
    --------
    >>> market = bm.datasets.engels("year")
    >>> for family in bm.Normal(), bm.Laplace():
    ...     print(f"{bm.exponential_utility(market, 4, family=family).std:.2%}")
    19.11%
    18.43%
    """
    gamma, family = positive("risk_aversion", risk_aversion), with_mgf(family)
    require_finite_utility(gamma, family, checked_market(market))
    return choose(market, exponential_rule(gamma, family))


def quadratic_utility(market: Market, risk_aversion: float) -> Portfolio:
    """The portfolio that maximises the expectation of W - γW²/2, W = 1 + return.

    Its risk tolerance is κ = (1/γ - 1 - R)/(1 + s), whatever the family.

    Parameters
    ----------
    market
        The assets.
    risk_aversion
        γ. Utility peaks at a wealth of 1/γ, so useful values are a little below 1.

    Raises
    ------
    InputError
        If γ exceeds 1/(1 + R): the investor is then past the satiation point.

    Examples
    --------
    >>> round(bm.quadratic_utility(bm.datasets.engels("year"), 0.75).std, 4)
    0.189
    """
    aversion = positive("risk_aversion", risk_aversion)
    require_appetite(aversion, checked_market(market))
    return choose(market, quadratic_rule(aversion))


def var_utility(
    market: Market,
    risk_aversion: float,
    *,
    confidence: float = 0.975,
    family: Family = Normal(),
) -> Portfolio:
    """The portfolio that maximises mean - β VaR/2 (Zabolotskyy and Vitlinskyy, 2013).

    It is the minimum-VaR rule with the quantile z shrunk to zβ/(β + 2).

    Parameters
    ----------
    market
        The assets.
    risk_aversion
        β. As it grows the portfolio tends to that of :func:`min_value_at_risk`.
    confidence, family
        The level of the VaR, and the distribution of the returns.

    Raises
    ------
    UnboundedError
        If zβ/(β + 2) is not above √s, so that more risk always adds utility.

    Examples
    --------
    >>> portfolio = bm.var_utility(bm.datasets.pfts(), 4, confidence=0.95)
    >>> print(f"{portfolio.mean:.2%} {portfolio.value_at_risk(0.95):.2%}")
    4.59% 17.05%
    """
    beta = positive("risk_aversion", risk_aversion)
    z = checked_family(family).quantile(confidence)
    shrink = beta / (beta + 2)

    def refusal(frontier: Frontier) -> str:
        root, remedy = math.sqrt(frontier.slope), ""
        if z > root:  # Otherwise no aversion is high enough.
            remedy = f"raise risk_aversion above {2 * root / (z - root):.6g}"
        problem = f"With a risk_aversion of {beta:g} the utility has no maximum"
        return too_steep(
            problem, lambda level: shrink * family.quantile(level), confidence, remedy
        )(frontier)

    return choose(market, lambda f: least_loss(f, shrink * z), unbounded=refusal)


def with_mgf(family: object) -> EllipticalFamily:
    """``family``, if expected exponential utility can be finite under it."""
    family = checked_family(family)
    if not isinstance(family, EllipticalFamily):
        cause = "covers distributions with no moment generating function"
    elif family.mgf_limit == 0:
        cause = "has no moment generating function"
    else:
        return family
    raise InputError(
        f"{family!r} {cause}, so every risky portfolio has an expected exponential "
        "utility of minus infinity. Use Normal(), Laplace() or Logistic(), or turn to "
        "the utilities that need only the mean and variance: 'quadratic' and "
        "'mean_variance'."
    )


def require_finite_utility(
    aversion: float, family: EllipticalFamily, market: Market | Frontier
) -> None:
    """Refuse an aversion at which even the least variance has a utility of -∞."""
    std = math.sqrt(_safest(market).gmv_variance)
    if family.mgf_limit < math.inf and aversion * std >= family.mgf_limit:
        raise InfeasibleError(
            f"risk_aversion is {aversion:g}, and under {family!r} expected exponential "
            f"utility is finite only if risk_aversion times the standard deviation is "
            f"below {family.mgf_limit:.4g}. The least standard deviation is "
            f"{percent(std)}, so lower risk_aversion below "
            f"{family.mgf_limit / std:.6g}, or use Normal()."
        )


def require_appetite(aversion: float, market: Market | Frontier) -> None:
    """Refuse a quadratic investor whom even the least variance makes too rich."""
    wealth = 1 + _safest(market).gmv_mean
    if aversion * wealth > 1 + _ROUNDING:
        raise InputError(
            f"risk_aversion is {aversion:g}, so quadratic utility falls once wealth "
            f"passes {1 / aversion:.6g}, and the minimum-variance portfolio already "
            f"expects {wealth:.6g}. An investor past this satiation point prefers a "
            "lower mean, which is not efficient. Lower risk_aversion to "
            f"{math.floor(1e6 / wealth) / 1e6:g} or less, or use mean_variance, whose "
            "aversion has no such limit."
        )


def _safest(market: Market | Frontier) -> Frontier:
    """A frontier whose R and V are those of the minimum-variance portfolio."""
    if isinstance(market, Frontier):
        return market
    safest = min_variance(market)
    return Frontier(safest.mean, safest.variance, 0.0)
