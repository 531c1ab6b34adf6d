"""Round numbers, drawn from a key in the same way on every machine."""

import math
import random
from collections.abc import Callable
from typing import Any

import numpy as np

from beyond_markowitz.inputs.errors import NoSolutionError
from beyond_markowitz.model.frontier import Frontier
from beyond_markowitz.model.market import Market

Numbers = dict[str, Any]
"""What a paper prints and the answers that it expects, by name."""

_MOST_TRIES = 500


class Dice:
    """The draws for one paper. Python promises that ``random()`` will not change."""

    def __init__(self, key: str, paper: str) -> None:
        self._random = random.Random(ascii((paper, key))).random

    def pick(self, low: float, high: float, step: float = 1) -> Any:
        """One of ``low``, ``low + step`` and so on up to ``high``."""
        count = round((high - low) / step) + 1
        return round(low + step * int(count * self._random()), 10)

    def weights(self, count: int) -> list[float]:
        """Whole percentages above zero that sum to 1."""
        first = [self.pick(0.1, 0.9 / count, 0.01) for _ in range(count - 1)]
        return [*first, round(1 - sum(first), 2)]

    def market(self, count: int) -> Market:
        """Yearly-sized assets with one correlation. The riskier promise more."""
        std = np.array([self.pick(0.1, 0.15, 0.01) + 0.06 * i for i in range(count)])
        mean = [self.pick(0.04, 0.06, 0.005) + 0.025 * i for i in range(count)]
        shared = self.pick(0.1, 0.4, 0.05)
        cov = np.outer(std, std) * (shared + (1 - shared) * np.eye(count))
        return Market(np.round(mean, 3), cov.round(6))

    def frontier(self) -> Frontier:
        """A yearly-sized frontier."""
        variance = round(self.pick(0.1, 0.16, 0.01) ** 2, 4)
        return Frontier(
            self.pick(0.04, 0.08, 0.005), variance, self.pick(0.08, 0.25, 0.01)
        )


def market_with(frontier: Frontier) -> Market:
    """Two uncorrelated assets that have this frontier."""
    gap = math.sqrt(frontier.slope * frontier.gmv_variance)
    means = [frontier.gmv_mean - gap, frontier.gmv_mean + gap]
    return Market(means, 2 * frontier.gmv_variance * np.eye(2))


def require(condition: Any) -> None:
    """Draw again unless the problems are well posed, with room to spare."""
    if not condition:
        raise NoSolutionError


def drawn(draw: Callable[[Dice], Numbers], key: str) -> Numbers:
    """The first numbers from this key for which every problem has its answer."""
    dice = Dice(key, draw.__name__)
    for _ in range(_MOST_TRIES):
        try:
            return draw(dice)
        except NoSolutionError:
            continue
    raise RuntimeError(f"No draw suits {draw.__name__}.")
