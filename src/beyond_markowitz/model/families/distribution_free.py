"""Bounds on the tail that hold for every distribution with a variance.

With one of these as the family, a VaR or an expected shortfall is a guarantee: the true
figure is no larger, whatever the distribution of the returns.
"""

import math
from dataclasses import dataclass

import numpy as np

from beyond_markowitz.inputs.types import Array
from beyond_markowitz.model.families.elliptical import Family


@dataclass(frozen=True)
class Cantelli(Family):
    """The worst case over all distributions: P(Z ≥ z) ≤ 1/(1 + z²).

    At confidence α the quantile and the tail mean are both √(α/(1 - α)), because the
    worst case puts its whole tail on one point. ``cdf`` is the least that any
    distribution function can be.

    Examples
    --------
    >>> round(bm.Cantelli().quantile(0.9), 4)
    3.0
    """

    def _cdf(self, x: Array) -> Array:
        with np.errstate(divide="ignore"):
            return 1 / (1 + 1 / np.maximum(x, 0) ** 2)

    def _quantile(self, confidence: float) -> float:
        return math.sqrt(confidence / (1 - confidence))

    def _tail_mean(self, confidence: float) -> float:
        return self._quantile(confidence)


@dataclass(frozen=True)
class Chebyshev(Family):
    """The two-sided bound P(abs(Z) ≥ z) ≤ 1/z², applied to one tail.

    At confidence α it gives 1/√(1 - α) for the quantile and, by the Cauchy-Schwarz
    inequality, for the tail mean too. It is a little looser than :class:`Cantelli`.

    Examples
    --------
    >>> round(bm.Chebyshev().quantile(0.99), 4)
    10.0
    """

    def _cdf(self, x: Array) -> Array:
        return 1 - 1 / np.maximum(x, 1) ** 2

    def _quantile(self, confidence: float) -> float:
        return 1 / math.sqrt(1 - confidence)

    def _tail_mean(self, confidence: float) -> float:
        return self._quantile(confidence)
