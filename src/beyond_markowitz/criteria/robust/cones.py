"""A set's worst case as vectors and square roots, which a cone programme can take."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from beyond_markowitz.inputs.types import Array

# An eigenvalue of a correlation matrix that is nearer to zero than this is rounding.
ROUNDING = 1e-12


@dataclass(frozen=True, eq=False)
class Cones:
    """A set's worst case in the form that a cone programme takes.

    With y ≥ abs(w), the mean is at least ``mean @ w - radius @ y`` and the variance is
    at most the largest ``‖root @ w‖²`` among ``roots``, plus ``‖spread @ y‖²``.
    ``indefinite`` names the matrices whose negative eigenvalues were dropped.
    """

    mean: Array
    radius: Array
    roots: Array
    spread: Array
    indefinite: tuple[str, ...] = ()

    @cached_property
    def is_definite(self) -> bool:
        """Whether every position has some variance somewhere in the set."""
        roots = np.vstack(list(self.roots))
        pooled = roots.T @ roots
        return bool(spectrum(pooled, pooled.diagonal())[0][0] > 0)

    @cached_property
    def has_free_lunch(self) -> bool:
        """Whether a position that costs nothing has a sure gain and no variance.

        Singular scenarios can bring one, and a solver cannot tell it from a position
        whose variance is merely tiny. Assets with uncertain figures are left to it.
        """
        sure = (self.radius == 0) & ~self.spread.any(axis=0)
        if sure.sum() < 2:
            return False
        roots, mean = np.vstack(list(self.roots))[:, sure], self.mean[sure]
        pooled = roots.T @ roots
        values, vectors, units = spectrum(pooled, pooled.diagonal())
        riskless = vectors[:, values == 0].T
        cost, gain = 1 / units, (mean - mean[0]) / units
        price, payoff = riskless @ cost, riskless @ gain
        if np.linalg.norm(price) > 1e-8 * np.linalg.norm(cost):
            payoff -= price * (price @ payoff) / (price @ price)
        return bool(np.linalg.norm(payoff) > 1e-8 * np.linalg.norm(mean / units))


def spectrum(matrix: Array, variances: Array) -> tuple[Array, Array, Array]:
    """The eigenvalues and eigenvectors of a matrix in the assets' own units, and those.

    Dividing by the standard deviations first keeps a quiet asset from being lost in the
    rounding of a wild one.
    """
    units = np.sqrt(np.where(variances > 0, variances, variances.max() or 1.0))
    values, vectors = np.linalg.eigh(matrix / np.outer(units, units))
    values[np.abs(values) < ROUNDING] = 0.0
    return values, vectors, units


def positive_root(matrix: Array, variances: Array) -> tuple[Array, bool]:
    """A matrix B with ‖Bw‖² ≥ w'Mw, and whether M is indefinite. If not, B'B = M."""
    values, vectors, units = spectrum(matrix, variances)
    root = np.sqrt(values.clip(min=0))[:, None] * vectors.T * units
    return root, bool(values[0] < 0)
