"""The step that every criterion with a tail shares: the least z std - mean."""

import math
from collections.abc import Callable

from beyond_markowitz.criteria.rules import least_loss_or_cash
from beyond_markowitz.inputs.text import level
from beyond_markowitz.model.choice import choose
from beyond_markowitz.model.frontier import Frontier
from beyond_markowitz.model.market import Market
from beyond_markowitz.model.portfolio import Portfolio

Multiplier = Callable[[float], float]
"""From a confidence to the z of a loss z std - mean. It rises with the confidence."""

_HIGHEST_CONFIDENCE = 1 - 1e-12
SHORT_SAMPLE = (
    "A short sample makes the frontier look steep: if the market is estimated, use "
    "more periods, fewer assets or shrinkage."
)


def sufficient_confidence(multiplier: Multiplier, needed: float) -> float | None:
    """The least confidence whose z exceeds ``needed``, rounded up for print."""
    low, high = 0.5, _HIGHEST_CONFIDENCE
    if multiplier(high) <= needed:
        return None
    while low < (middle := (low + high) / 2) < high:
        low, high = (low, middle) if multiplier(middle) > needed else (middle, high)
    unit = 10 ** min(14, 2 - math.floor(math.log10(1 - high)))
    return (math.floor(high * unit) + 1) / unit


def too_steep(
    frontier: Frontier,
    multiplier: Multiplier,
    confidence: float,
    *,
    problem: str,
    remedy: str = "",
) -> str:
    """Why z ≤ √s leaves no answer, and the confidence from which there is one."""
    steepness = math.sqrt(frontier.slope)
    enough = sufficient_confidence(multiplier, steepness)
    others = f"{remedy} or bound every weight" if remedy else "bound every weight"
    threshold = (
        "No practical confidence is high enough"
        if enough is None
        else f"An answer exists from a confidence of {enough:.14g}, but just above "
        "that it is nearly unbounded"
    )
    advice = f"{threshold}. Instead, {others}. {SHORT_SAMPLE}"
    return (
        f"{problem}: far up the frontier a unit of standard deviation adds "
        f"{steepness:.4g} to the mean, and at {level(confidence)} confidence it costs "
        f"only {multiplier(confidence):.4g}. {advice}"
    )


def min_loss(
    market: Market,
    multiplier: Multiplier,
    confidence: float,
    *,
    problem: str,
    remedy: str = "",
) -> Portfolio:
    """The portfolio with the least z std - mean, where z is ``multiplier(confidence)``.

    Parameters
    ----------
    multiplier
        Such as ``family.quantile``, ``family.tail_mean`` or a multiple of either.
    problem
        How the ``UnboundedError`` opens, such as "The VaR has no minimum".
    remedy
        A way out besides bounds, such as "raise risk_aversion".
    """
    z = multiplier(confidence)
    return choose(
        market,
        lambda f: least_loss_or_cash(f, z),
        unbounded=lambda f: too_steep(
            f, multiplier, confidence, problem=problem, remedy=remedy
        ),
    )
