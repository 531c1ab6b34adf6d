"""A mixture as a SciPy distribution. Import it late: it loads ``scipy.stats``."""

import math

import numpy as np
from scipy import stats

from beyond_markowitz.estimation.sampling.mixture import Mixture
from beyond_markowitz.inputs.types import Array


class PowerOfMixture(stats.rv_continuous):  # type: ignore[misc]
    """The distribution of Y, Y² or 1/Y, as ``power`` is 1, 2 or -1.

    Only the moments of an order below ``moments`` are finite. Y² needs a positive Y.
    """

    def __init__(
        self, y: Mixture, power: int, moments: float, **options: object
    ) -> None:
        self._y, self._power, self._moments = y, power, moments
        self._positive = not y.at(np.zeros(1)).spread.any()
        super().__init__(**options | {"a": 0 if self._positive else -math.inf})

    def _updated_ctor_param(self) -> dict[str, object]:
        # SciPy freezes a distribution by building it again from these.
        ours = {"y": self._y, "power": self._power, "moments": self._moments}
        return super()._updated_ctor_param() | ours

    def _pdf(self, x: Array) -> Array:
        if self._power == 1:
            return self._y.pdf(x)
        x = np.copysign(np.clip(np.abs(x), 1e-90, 1e90), x)
        root = x ** (1 / self._power)
        return self._y.pdf(root) * np.abs(root / (self._power * x))

    def _cdf(self, x: Array) -> Array:
        if self._power > 0:
            return self._y.cdf(x ** (1 / self._power))
        x = np.copysign(np.maximum(np.abs(x), 1e-90), x)
        # 1/Y is below x when Y lies between 1/x and 0, going round through ±∞.
        return np.clip(self._y.cdf(0.0) - self._y.cdf(1 / x) + ~np.signbit(x), 0, 1)

    def _ppf(self, q: Array) -> Array:
        if self._power < 0:
            negative = self._y.cdf(0.0)
            q = negative - q + (q > negative)
        return np.vectorize(self._y.ppf, otypes=[float])(q) ** self._power

    def _munp(self, order: int) -> float:
        if order < self._moments:
            return self._y.moment(self._power * int(order))
        return math.nan if self._power < 0 and not self._positive else math.inf

    def _rvs(self, size: tuple[int, ...], random_state: np.random.Generator) -> Array:
        draws = self._y.draw(math.prod(size), random_state)
        return draws.reshape(size) ** self._power
