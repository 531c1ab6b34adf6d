"""Laws of the form location + spread Z + weight χ, many at a time.

Z is standard normal, and χ² is independent of it with ``df`` degrees of freedom. Once
the estimated slope is given, every estimate in chapter 9 has such a distribution or is
a square or a reciprocal of one that has.
"""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy import special

from beyond_markowitz.inputs.types import Array

# A normal variable is followed this many standard deviations out, which leaves 1e-12
# of its probability on each side. Other variables are followed to the same probability.
REACH = 7.0
_NODES, _WEIGHTS = special.roots_legendre(36)


@cache
def _chi_range(df: int) -> tuple[float, float]:
    tail = special.ndtr(-REACH)
    low, high = special.gammaincinv(df / 2, tail), special.gammainccinv(df / 2, tail)
    return math.sqrt(2 * low), math.sqrt(2 * high)


def _chi_log_density(t: Array, df: int) -> Array:
    # In logarithms, because Γ(df/2) overflows from df = 344 on.
    constant = (df / 2 - 1) * math.log(2) + math.lgamma(df / 2)
    return (df - 1) * np.log(t) - t * t / 2 - constant


def _chi_moment(order: int, df: int) -> float:
    return 2 ** (order / 2) * special.poch(df / 2, order / 2)


@dataclass(frozen=True, eq=False)
class ChiNormal:
    """One law for each entry of ``spread`` and ``weight``, which are not negative.

    Either of the two may be zero throughout. Given a column of points, ``pdf`` and
    ``cdf`` return a row for each point and a column for each distribution.
    """

    location: float
    spread: Array
    weight: Array
    df: int

    def pdf(self, y: Array) -> Array:
        """The densities at ``y``."""
        y = y - self.location
        if not self.weight.any():
            score = np.minimum(np.abs(y / self.spread), 40)
            return np.exp(-(score**2) / 2) / (math.sqrt(2 * math.pi) * self.spread)
        if not self.spread.any():
            t = np.clip(y / self.weight, 1e-300, 1e100)
            return (y > 0) * np.exp(_chi_log_density(t, self.df)) / self.weight
        return self._over_chi(y, cumulative=False)

    def cdf(self, y: Array) -> Array:
        """The distribution functions at ``y``."""
        y = y - self.location
        if not self.weight.any():
            return special.ndtr(y / self.spread)
        if not self.spread.any():
            t = np.clip(y / self.weight, 0, 1e100)
            return special.chdtr(self.df, t * t)
        return self._over_chi(y, cumulative=True)

    def _over_chi(self, y: Array, *, cumulative: bool) -> Array:
        """Average the normal distribution over χ, by Gauss-Legendre quadrature.

        The nodes go where χ has probability and the normal factor is still changing,
        so they resolve whichever of the two is narrower.
        """
        y, spread, weight = np.broadcast_arrays(y, self.spread, self.weight)
        first, last = _chi_range(self.df)
        low = np.clip((y - REACH * spread) / weight, first, last)
        high = np.clip((y + REACH * spread) / weight, first, last)
        live = high > low
        total = np.zeros(y.shape)
        if cumulative:
            total[low == last] = 1
            below = live & (low > first)
            total[below] = special.chdtr(self.df, low[below] ** 2)
        half = (high - low)[live] / 2
        middle = low[live] + half
        offset, rate = y[live] / spread[live], weight[live] / spread[live]
        integral = np.zeros(len(half))
        for node, node_weight in zip(_NODES, _WEIGHTS, strict=True):
            t = middle + node * half
            score, log_chi = offset - rate * t, _chi_log_density(t, self.df)
            if cumulative:
                integral += node_weight * np.exp(log_chi) * special.ndtr(score)
            else:
                integral += node_weight * np.exp(log_chi - score * score / 2)
        if not cumulative:
            integral /= math.sqrt(2 * math.pi) * spread[live]
        total[live] += half * integral
        return total

    def moment(self, order: int) -> Array:
        """The raw moments. A negative order needs a pure multiple of χ."""
        if order < 0:
            return self.weight**order * _chi_moment(order, self.df)
        normal = [np.ones_like(self.spread), np.full_like(self.spread, self.location)]
        for j in range(2, order + 1):
            normal.append(
                self.location * normal[-1] + (j - 1) * self.spread**2 * normal[-2]
            )
        terms = [
            math.comb(order, j)
            * normal[order - j]
            * self.weight**j
            * _chi_moment(j, self.df)
            for j in range(order + 1)
        ]
        return np.sum(terms, axis=0)

    def extent(self) -> tuple[Array, Array]:
        """For each law, two points between which nearly all its probability lies."""
        first, last = _chi_range(self.df)
        return (
            self.location - REACH * self.spread + first * self.weight,
            self.location + REACH * self.spread + last * self.weight,
        )

    def steps(self) -> Array:
        """About how many standard deviations lie between each law and the next."""
        width = np.hypot(self.spread, self.weight / math.sqrt(2))
        shift = math.sqrt(self.df) * np.abs(np.diff(self.weight))
        return (shift + np.abs(np.diff(width))) / np.minimum(width[1:], width[:-1])

    def draw(self, rng: np.random.Generator | np.random.RandomState) -> Array:
        """One draw from each distribution."""
        count = len(self.spread)
        normal = self.spread * rng.standard_normal(count)
        chi = self.weight * np.sqrt(rng.chisquare(self.df, count))
        return self.location + normal + chi
