"""The mean-variance frontier, as its three numbers."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from beyond_markowitz.inputs.arguments import finite, not_negative
from beyond_markowitz.inputs.labelled import numeric
from beyond_markowitz.inputs.text import Table, Tabular, percent


@dataclass(frozen=True)
class Frontier(Tabular):
    """The frontier's three numbers R, V and s.

    The portfolio with risk tolerance κ has mean R + κs and variance V + κ²s.

    Parameters
    ----------
    gmv_mean
        R, the mean of the global minimum variance portfolio.
    gmv_variance
        V, its variance.
    slope
        s, the squared slope of the hyperbola's asymptotes.

    Examples
    --------
    >>> frontier = bm.Frontier(gmv_mean=0.05, gmv_variance=0.01, slope=0.16)
    >>> print(f"{frontier.mean(0.5):.3f} {frontier.variance(0.5):.3f}")
    0.130 0.050
    """

    gmv_mean: float
    gmv_variance: float
    slope: float

    def __post_init__(self) -> None:
        # As floats, so that a NumPy float32 does not set the precision of every rule.
        vars(self).update(
            gmv_mean=finite("gmv_mean", self.gmv_mean),
            gmv_variance=not_negative("gmv_variance", self.gmv_variance),
            slope=not_negative("slope", self.slope),
        )

    def mean(self, risk_tolerance: ArrayLike) -> Any:
        """R + κs, for one risk tolerance κ or an array of them."""
        return self.gmv_mean + numeric("risk_tolerance", risk_tolerance) * self.slope

    def variance(self, risk_tolerance: ArrayLike) -> Any:
        """V + κ²s, for one risk tolerance κ or an array of them."""
        kappa = numeric("risk_tolerance", risk_tolerance)
        return self.gmv_variance + kappa * kappa * self.slope

    def std(self, risk_tolerance: ArrayLike) -> Any:
        """√(V + κ²s), for one risk tolerance κ or an array of them."""
        return np.sqrt(self.variance(risk_tolerance))

    def _table(self) -> Table:
        return Table(("Frontier", "Per period"), frontier_rows(self))


def frontier_rows(
    frontier: Frontier,
    means: Iterable[float] = (),
    variances: Iterable[float] = (),
    slopes: Iterable[float] = (),
) -> list[tuple[str, ...]]:
    """A table's rows for a frontier's R, V and s, each followed by other values."""
    R, V, s = frontier.gmv_mean, frontier.gmv_variance, frontier.slope
    return [
        ("Mean at least variance, R", *map(percent, (R, *means))),
        ("Least variance, V", *(f"{variance:.4g}" for variance in (V, *variances))),
        ("Slope, s", *(f"{slope:.4g}" for slope in (s, *slopes))),
    ]
