"""Chapter 8: power and log utility, with wealth taken to be log-normal."""

import math
from functools import partial

from beyond_markowitz.inputs.arguments import moderate, positive
from beyond_markowitz.inputs.errors import InputError, UnboundedError
from beyond_markowitz.inputs.text import percent
from beyond_markowitz.model.choice import (
    checked_market,
    choose,
    may_curve,
    path_of,
    settle,
)
from beyond_markowitz.model.frontier import Frontier
from beyond_markowitz.model.market import Market
from beyond_markowitz.model.paths.straight import Stretch, efficient
from beyond_markowitz.model.portfolio import Portfolio, checked_portfolio


def _peak(frontier: Frontier, gamma: float) -> float:
    """The smaller root of s(1 + s)κ² - (γ - 2s)Gκ + G² + (1 + γ)V, with G = 1 + R."""
    G, V, s = 1 + frontier.gmv_mean, frontier.gmv_variance, frontier.slope
    # Dividing by γ, and putting the square root in the denominator, keeps every digit
    # when γ is huge or s is tiny.
    a, b, c = s * (1 + s) / gamma, G * (1 - 2 * s / gamma), (G * G + V) / gamma + V
    return 2 * c / (b + math.sqrt(max(b * b - 4 * a * c, 0.0)))


def aversion_at(frontier: Frontier, kappa: float) -> float:
    """The relative risk aversion whose utility is stationary at κ; inf if none is."""
    margin = (1 + frontier.gmv_mean) * kappa - frontier.gmv_variance
    if margin <= 0:
        return math.inf
    wealth = 1 + frontier.mean(kappa)
    return (wealth * wealth + frontier.variance(kappa)) / margin


def _turning_point(frontier: Frontier) -> float:
    """The κ at which ``aversion_at`` is least. Peaks lie below it, troughs above."""
    gross, s = 1 + frontier.gmv_mean, frontier.slope
    if s == 0:
        return math.inf
    v = frontier.gmv_variance / gross**2
    return gross * (v + math.sqrt((1 + s * v) * (1 + (1 + s) * v) / (s * (1 + s))))


def _least_aversion(stretch: Stretch) -> float:
    """The aversion above which utility starts to fall somewhere on this piece."""
    frontier = stretch.frontier
    if frontier.gmv_mean <= -1:
        return math.inf
    kappa = stretch.nearest(_turning_point(frontier))
    return 0.0 if kappa == math.inf else aversion_at(frontier, kappa)


def _peak_near(guess: float, aversion: float, frontier: Frontier) -> float:
    return min(max(_peak(frontier, aversion), guess / 2), 2 * guess)


def _below_peak(market: Market | Frontier, aversion: float) -> float | None:
    """A κ within a few percent of the first peak, unless utility is nearly flat there.

    Utility is stationary where κ = W/γ + (1 + 1/γ) variance/W, with W = 1 + mean. The
    right side rises with κ, so from 0 its iterates climb to the first root.
    """
    kappa, step = 0.0, 0.0
    for _ in range(30):
        portfolio = choose(checked_market(market), partial(_stay, kappa))
        _require_wealth("The minimum-variance portfolio", portfolio.mean)
        wealth, last = 1 + portfolio.mean, step
        step = (
            wealth / aversion + (1 + 1 / aversion) * portfolio.variance / wealth - kappa
        )
        kappa += step
        # If the steps keep shrinking at this rate, they add up to step²/(last - step).
        if step * step < 0.01 * kappa * (last - step):
            return kappa
        if kappa > 1e6:
            break
    return None


def _stay(kappa: float, _: Frontier) -> float:
    return kappa


def first_peak(market: Market | Frontier, aversion: float) -> tuple[Frontier, float]:
    """The least κ at which power utility stops rising, and the piece that it is on."""
    if may_curve(market) and (guess := _below_peak(market, aversion)):
        return settle(market, partial(_peak_near, guess, aversion))
    # The objective is not concave, so a bracketing search could step over the peak.
    for stretch in _stretches(market):
        if aversion > _least_aversion(stretch):
            peak = stretch.nearest(_peak(stretch.frontier, aversion))
            if not may_curve(market):
                return stretch.frontier, peak
            return settle(market, partial(_peak_near, peak, aversion))
    least = least_power_aversion(market)
    digits, relation = 4, "below" if aversion < least else "equal to"
    while aversion != least and f"{aversion:.{digits}g}" == f"{least:.{digits}g}":
        digits += 1
    raise UnboundedError(
        f"risk_aversion is {aversion:.{digits}g}, {relation} this market's gamma_min "
        f"of {least:.{digits}g}, so power utility rises along the whole frontier and "
        "has no maximum. Raise risk_aversion above gamma_min, or bound every weight."
    )


def power_utility(market: Market, risk_aversion: float) -> Portfolio:
    """The portfolio of an investor with utility W^(1-γ)/(1-γ), or ln W if γ is 1.

    Wealth W = 1 + return is given the log-normal distribution with the portfolio's mean
    and variance, after Bodnar, Ivasiuk, Parolya and Schmid (2018). That approximation
    fails at extreme leverage, where its utility rises again without limit. The answer
    is therefore the first maximum that one meets on the way up the frontier, with
    bounds or without.

    Parameters
    ----------
    market
        The assets, with net returns as decimals.
    risk_aversion
        The relative risk aversion γ. A value of 1 gives the growth-optimal portfolio.

    Raises
    ------
    UnboundedError
        If γ is not above γ_min, which :func:`least_power_aversion` gives.

    Examples
    --------
    >>> market = bm.datasets.engels("year")
    >>> round(bm.power_utility(market, risk_aversion=3).mean, 4)
    0.1193
    """
    aversion = positive("risk_aversion", risk_aversion)
    _, kappa = first_peak(checked_market(market), aversion)
    return choose(market, lambda _: kappa)


def least_power_aversion(market: Market | Frontier) -> float:
    """γ_min, the relative risk aversion above which :func:`power_utility` has a peak.

    It is zero if the frontier has a top, as it has when every weight is bounded.
    Under constraints it is read from chords of the frontier, and has three digits.

    Examples
    --------
    >>> round(bm.least_power_aversion(bm.datasets.engels("year")), 3)
    0.802
    """
    return min(map(_least_aversion, _stretches(market)))


def certainty_equivalent(portfolio: Portfolio, risk_aversion: float) -> float:
    """The sure net return that a power investor values as highly as the portfolio.

    It is (1 + m)(1 + σ²/(1 + m)²)^(-γ/2) - 1 for a mean m and a variance σ², under the
    log-normal distribution of :func:`power_utility`. Expected utility is the utility of
    1 plus this return, which ranks portfolios in the same order and does not overflow
    when γ is large.

    Examples
    --------
    >>> portfolio = bm.power_utility(bm.datasets.engels("year"), risk_aversion=3)
    >>> print(f"{bm.certainty_equivalent(portfolio, risk_aversion=3):.2%}")
    5.90%
    """
    checked_portfolio(portfolio)
    aversion = positive("risk_aversion", risk_aversion)
    _require_wealth("The portfolio", portfolio.mean)
    log_variance = math.log1p((portfolio.std / (1 + portfolio.mean)) ** 2)
    return math.expm1(math.log1p(portfolio.mean) - aversion * log_variance / 2)


def _stretches(market: Market | Frontier) -> list[Stretch]:
    """The efficient branch, if its first portfolio expects to keep some wealth."""
    stretches = efficient(path_of(market))
    _require_wealth("The minimum-variance portfolio", stretches[0].frontier.gmv_mean)
    return stretches


def _require_wealth(subject: str, mean: float) -> None:
    if moderate("The mean", mean) <= -1:
        raise InputError(
            f"{subject} has a mean return of {percent(mean)}, which leaves no wealth, "
            "and power utility needs wealth above zero. Give net returns as decimals, "
            "such as -0.02 for -2%, or use a shorter period."
        )
