"""What to say when the frontier is too steep for z std - mean to have a minimum."""

import math
from collections.abc import Callable

from beyond_markowitz.inputs.text import level
from beyond_markowitz.model.frontier import Frontier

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
    problem: str, multiplier: Multiplier, confidence: float, remedy: str = ""
) -> Callable[[Frontier], str]:
    """Words why z ≤ √s leaves no answer, and the confidence from which there is one."""

    def message(frontier: Frontier) -> str:
        steepness = math.sqrt(frontier.slope)
        enough = sufficient_confidence(multiplier, steepness)
        others = f"{remedy} or bound every weight" if remedy else "bound every weight"
        threshold = (
            "No practical confidence is high enough"
            if enough is None
            else f"An answer exists from a confidence of {enough:.14g}, but just above "
            "that it is nearly unbounded"
        )
        return (
            f"{problem}: far up the frontier a unit of standard deviation adds "
            f"{steepness:.4g} to the mean, and at {level(confidence)} confidence it "
            f"costs only {multiplier(confidence):.4g}. {threshold}. Instead, {others}. "
            f"{SHORT_SAMPLE}"
        )

    return message
