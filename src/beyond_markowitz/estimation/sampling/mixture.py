"""From the law of an estimate at a given estimated slope to its law over all slopes."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from beyond_markowitz.estimation.sampling.chi_normal import REACH, ChiNormal
from beyond_markowitz.inputs.types import Array

Distribution: TypeAlias = Any  # a frozen one of SciPy, which does not export the class

_NODES, _WEIGHTS = special.roots_legendre(10)
# Points times slopes handled at once, which keeps the arrays inside the cache.
_BLOCK = 40_000


@dataclass(frozen=True, eq=False)
class Mixture:
    """The law of Y, which has the law ``at(ŝ)`` once the estimated slope ŝ is known.

    ``slope`` is the distribution of ŝ, which is taken on the condition ŝ < ``limit``,
    or else the one value that ŝ is held at.
    """

    at: Callable[[Array], ChiNormal]
    slope: Distribution
    limit: float = math.inf

    @property
    def held(self) -> bool:
        """Whether ŝ is held at one value."""
        return isinstance(self.slope, float)

    @cached_property
    def parts(self) -> tuple[ChiNormal, Array]:
        """The laws at the quadrature nodes for ŝ, and the probability of each."""
        if self.held:
            return self.at(np.array([self.slope])), np.ones(1)
        edges = self._panel_edges()
        half = np.diff(edges)[:, None] / 2
        slopes = self._slope_at((edges[:-1, None] + half * (1 + _NODES)).ravel())
        stretch = slopes * (1 - slopes / self.limit)
        mass = (half * _WEIGHTS).ravel() * stretch * self.slope.pdf(slopes)
        return self.at(slopes), mass / self.slope.cdf(self.limit)

    def _slope_at(self, u: Array) -> Array:
        """The slope whose log odds log(ŝ / (1 - ŝ/limit)) are ``u``.

        The estimates diverge at the limit, and with two assets the density of ŝ
        diverges at zero. In log odds both ends are smooth.
        """
        return 1 / (np.exp(-u) + 1 / self.limit)

    def _panel_edges(self) -> Array:
        """Panels across which neither the law of ŝ nor the law at ŝ changes much."""
        scores = np.linspace(-REACH, REACH, 15)
        slopes = self.slope.ppf(self.slope.cdf(self.limit) * special.ndtr(scores))
        room = np.maximum(1 - slopes / self.limit, 1e-13)
        marks = np.log(slopes / room)
        u = np.linspace(marks[0], marks[-1], 400)
        change = (
            np.diff(np.interp(u, marks, scores))
            + np.diff(u) / 2
            + self.at(self._slope_at(u)).steps()
        )
        distance = np.concatenate([[0], np.cumsum(change)])
        panels = math.ceil(distance[-1] / 4.5)
        return np.interp(np.linspace(0, distance[-1], panels + 1), distance, u)

    def _average(self, function: Callable[[Array], Array], y: ArrayLike) -> Array:
        mass = self.parts[1]
        column = np.clip(y, -1e100, 1e100).reshape(-1, 1)
        blocks = np.array_split(column, 1 + column.size * mass.size // _BLOCK)
        values = np.concatenate([function(block) @ mass for block in blocks])
        return values.reshape(np.shape(y))

    def pdf(self, y: ArrayLike) -> Array:
        """The density of Y."""
        return self._average(self.parts[0].pdf, y)

    def cdf(self, y: ArrayLike) -> Array:
        """The distribution function of Y."""
        laws, mass = self.parts
        return np.minimum(self._average(laws.cdf, y) / mass.sum(), 1)

    def ppf(self, probability: float) -> float:
        """The quantile of Y."""
        from scipy.optimize import brentq

        laws = self.parts[0]
        low, high = laws.extent()
        # The range may span many orders of magnitude, so search on a log-like scale.
        unit = (high - low).min()
        ends = np.arcsinh((np.array([low.min(), high.max()]) - laws.location) / unit)

        def point(x: float) -> float:
            return laws.location + unit * math.sinh(x)

        least, most = self.cdf([point(ends[0]), point(ends[1])])
        if not least < probability < most:
            return point(ends[0] if probability <= least else ends[1])
        return point(
            brentq(lambda x: self.cdf(point(x)) - probability, *ends, xtol=1e-14)
        )

    def moment(self, order: int) -> float:
        """A raw moment of Y that is known to be finite."""
        laws, mass = self.parts
        return float(np.average(laws.moment(order), weights=mass))

    def draw(self, count: int, rng: np.random.Generator) -> Array:
        """Draws of Y through its stochastic representation."""
        return self.at(self._draw_slopes(count, rng)).draw(rng)

    def _draw_slopes(self, count: int, rng: np.random.Generator) -> Array:
        if self.held:
            return np.full(count, self.slope)
        chance = self.slope.cdf(self.limit)
        if chance < 0.01:
            slopes = self.slope.ppf(chance * rng.uniform(size=count))
            return np.minimum(slopes, np.nextafter(self.limit, 0))
        slopes = np.empty(0)
        while len(slopes) < count:
            tries = math.ceil((count - len(slopes)) / chance)
            more = self.slope.rvs(size=tries, random_state=rng)
            slopes = np.concatenate([slopes, more[more < self.limit]])
        return slopes[:count]
