"""The law of the estimated slope, and the limit below which a portfolio exists."""

import math
from typing import Any, TypeAlias

from beyond_markowitz.inputs.arguments import not_negative, positive
from beyond_markowitz.inputs.errors import UnboundedError
from beyond_markowitz.model.families.elliptical import Normal

Distribution: TypeAlias = Any  # a frozen one of SciPy, which does not export the class


def slope_scale(observations: int, assets: int) -> float:
    """The factor c for which ŝ/c has the non-central F distribution."""
    n, N = observations, assets
    return (n - 1) * (N - 1) / (n * (n - N + 1))


def slope_law(slope: float, observations: int, assets: int) -> Distribution:
    """The frozen law of the estimated slope, when the true one is ``slope``."""
    from scipy import stats

    n, N = observations, assets
    # At a non-centrality of zero, SciPy 1.17's ncf has a negative survival function.
    if slope == 0:
        return stats.f(N - 1, n - N + 1, scale=slope_scale(n, N))
    return stats.ncf(N - 1, n - N + 1, n * slope, scale=slope_scale(n, N))


def slope_limit(risk_aversion: object, confidence: float) -> float:
    """(zβ/(β + 2))²: the VaR-utility portfolio exists when the slope is below it."""
    z = Normal().quantile(confidence)
    if isinstance(risk_aversion, float) and risk_aversion == math.inf:
        return z * z
    aversion = positive("risk_aversion", risk_aversion)
    return (z * (aversion / (aversion + 2))) ** 2


def checked_slope(given_slope: float, limit: float) -> float:
    """``given_slope`` as a float, if the estimated portfolio exists at it."""
    slope = not_negative("given_slope", given_slope)
    if slope >= limit:
        raise UnboundedError(
            f"given_slope is {slope:g}, and the estimated portfolio exists only below "
            f"{limit:.4g}. Lower it, or raise the confidence or the risk aversion."
        )
    return slope
