"""Chapter 11: the least expected shortfall, of the loss or of its disutility."""

import math

import numpy as np

from beyond_markowitz.criteria.shortfall.closed_forms import (
    ExponentialDisutility,
    log_growth,
)
from beyond_markowitz.criteria.shortfall.quadrature import Disutility
from beyond_markowitz.criteria.shortfall.tail import Tail
from beyond_markowitz.criteria.steepness import SHORT_SAMPLE, too_steep
from beyond_markowitz.criteria.value_at_risk import least_loss
from beyond_markowitz.inputs.text import level
from beyond_markowitz.model.choice import choose
from beyond_markowitz.model.families.elliptical import Family, Normal, checked_family
from beyond_markowitz.model.frontier import Frontier
from beyond_markowitz.model.market import Market, terms_of
from beyond_markowitz.model.portfolio import Portfolio

# The step of a central difference, as a share of the standard deviation.
_STEP = 1e-4
# In multiples of an asset's risk: less is as good as none, and more is without limit.
_LEAST_RISK, _MOST_RISK = 1e-4, 1e8


def min_expected_shortfall(
    market: Market, *, confidence: float = 0.975, family: Family = Normal()
) -> Portfolio:
    """The portfolio with the least expected shortfall: κ = √(V/(z̄² - s)).

    Expected shortfall, also called CVaR, is z̄ std - mean, where z̄ is the family's
    tail mean. The portfolio lies between those of least variance and least VaR. With a
    risk-free asset and no bounds it is all cash.

    Parameters
    ----------
    market
        The assets, with or without a risk-free one.
    confidence
        The shortfall is the mean loss in the worst ``1 - confidence`` of outcomes.
    family
        The distribution of a standardised return, which gives z̄.

    Raises
    ------
    UnboundedError
        If z̄² ≤ s, so that the shortfall falls along the whole frontier. The message
        gives the confidence from which there is a minimum.

    Examples
    --------
    >>> portfolio = bm.min_expected_shortfall(bm.datasets.engels())
    >>> print(f"{portfolio.expected_shortfall():.2%}")
    2.57%
    """
    z_bar = checked_family(family).tail_mean(confidence)
    problem = "The expected shortfall has no minimum"
    refusal = too_steep(problem, family.tail_mean, confidence)
    return choose(market, lambda f: least_loss(f, z_bar), unbounded=refusal)


def _risk_per_mean(tail: Tail, std: float, mean: float) -> float:
    """The extra risk that a unit of mean pays for: 1/z̄, if the disutility is linear."""
    hurt, step = tail.disutility, _STEP * std
    if tail.has_formula and isinstance(hurt, ExponentialDisutility):
        # The ratio does not depend on the mean, and logarithms cannot overflow.
        below, above = (
            log_growth(hurt.risk_aversion, tail.family, tail.z, std + h)
            for h in (-step, step)
        )
        cost, relief = float(above) - float(below), 2 * step * hurt.risk_aversion
    else:
        cost = tail.mean(std + step, mean) - tail.mean(std - step, mean)
        relief = tail.mean(std, mean - step) - tail.mean(std, mean + step)
    # Where the disutility is infinite, or already as low as it goes, take no more risk.
    return relief / cost if 0 < cost < math.inf and 0 < relief < math.inf else 0.0


def _least_disutility(frontier: Frontier, tail: Tail, asset_risk: float) -> float:
    """The κ at which κ/std, the frontier's risk per unit of mean, is the investor's."""
    from scipy import optimize

    def overshoot(kappa: float) -> float:
        std, mean = float(frontier.std(kappa)), frontier.mean(kappa)
        return kappa / std - _risk_per_mean(tail, std, mean)

    low, std = 0.0, math.sqrt(frontier.gmv_variance)
    if frontier.slope == 0:
        return std * _risk_per_mean(tail, std, frontier.gmv_mean) if std else 0.0
    if std < _LEAST_RISK * asset_risk * _STEP:
        low = _LEAST_RISK * asset_risk / math.sqrt(frontier.slope)
    if overshoot(low) >= 0:
        return 0.0
    high = max(std, 2 * low)
    while overshoot(high) < 0:
        low, high = high, 4 * high
        if frontier.std(high) > _MOST_RISK * asset_risk:
            return math.inf
    return optimize.brentq(overshoot, low, high, xtol=1e-12 * high, rtol=1e-9)


def min_tail_disutility(
    market: Market,
    disutility: Disutility,
    *,
    confidence: float = 0.975,
    family: Family = Normal(),
) -> Portfolio:
    """The portfolio with the least :func:`tail_disutility`, at whatever mean is best.

    It lies on the frontier between the portfolios of least variance and least expected
    shortfall. At a fixed mean the answer is :func:`target_return`, for any disutility.

    Parameters
    ----------
    market
        The assets, with or without a risk-free one.
    disutility
        :class:`SquaredExcess`, :class:`ExponentialDisutility`, or any increasing,
        convex function of one loss.
    confidence
        The tail holds the worst ``1 - confidence`` of outcomes.
    family
        The distribution of a standardised return.

    Raises
    ------
    NoSolutionError
        If every portfolio's tail disutility is infinite.
    UnboundedError
        If it falls along the whole frontier.

    Examples
    --------
    >>> market, hurt = bm.datasets.engels("year"), bm.ExponentialDisutility(10)
    >>> print(f"{bm.min_expected_shortfall(market).mean:.2%}")
    8.86%
    >>> print(f"{bm.min_tail_disutility(market, hurt).mean:.2%}")
    8.77%
    """
    tail = Tail(disutility, confidence, family)
    asset_risk = float(np.median(terms_of(market).cov.std))
    tail.check_shape(asset_risk * np.linspace(-5, 10, 151), convex=True)

    def no_minimum(frontier: Frontier) -> str:
        return (
            "The tail disutility has no minimum: far up the frontier a unit of "
            f"standard deviation adds {math.sqrt(frontier.slope):.4g} to the mean, "
            f"which at {level(confidence)} confidence outweighs it. Bend the "
            f"disutility more, or bound every weight. {SHORT_SAMPLE}"
        )

    portfolio = choose(
        market, lambda f: _least_disutility(f, tail, asset_risk), unbounded=no_minimum
    )
    tail.finite_mean(portfolio, " of even the safest portfolio")
    return portfolio
