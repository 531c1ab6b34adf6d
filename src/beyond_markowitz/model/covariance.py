"""A covariance matrix that is factored once and never inverted."""

import numpy as np
import pandas as pd
from scipy.linalg import lapack

from beyond_markowitz.inputs.errors import InputError
from beyond_markowitz.inputs.text import listed
from beyond_markowitz.inputs.types import Array

# Below this reciprocal condition number of the correlation matrix, fewer than three
# digits of a weight would be right.
_SINGULAR = 1e-13


class Covariance:
    """A positive definite matrix Σ and its factor A, with AA' = Σ.

    The correlation matrix is what gets factored, so that neither the answer nor the
    test for singularity depends on the units of any asset.
    """

    def __init__(
        self, matrix: Array, assets: pd.Index, mean: Array | float = 0.0
    ) -> None:
        variances = matrix.diagonal()
        # A constant column's sample variance is rounding, and seldom exactly zero.
        variances = np.where(np.abs(variances) <= (1e-8 * mean) ** 2, 0, variances)
        if variances.min() <= 0:
            raise _no_variance(variances, assets)
        self.matrix = matrix
        self.std = np.sqrt(variances)
        # The transpose is the same matrix, laid out as LAPACK wants it.
        correlation = self._correlation().T
        norm = lapack.dlange("1", correlation)
        self._lower, failed = lapack.dpotrf(
            correlation, lower=True, overwrite_a=True, clean=False
        )
        if failed or lapack.dpocon(self._lower, norm, uplo="L")[0] < _SINGULAR:
            raise _not_definite(self._correlation(), assets)

    def _correlation(self) -> Array:
        correlation = self.matrix * (1 / self.std)
        correlation *= (1 / self.std)[:, None]
        return correlation

    def whiten(self, vector: Array) -> Array:
        """A⁻¹x. Its squared length is x'Σ⁻¹x."""
        return lapack.dtrtrs(self._lower, vector / self.std, lower=True)[0]

    def finish_solve(self, whitened: Array) -> Array:
        """Σ⁻¹x, given A⁻¹x."""
        return lapack.dtrtrs(self._lower, whitened, lower=True, trans=1)[0] / self.std

    def root(self) -> Array:
        """The lower triangular factor A."""
        return self.std[:, None] * np.tril(self._lower)


def _no_variance(variances: Array, assets: pd.Index) -> InputError:
    if variances.min() < 0:
        return InputError(
            f"cov is not positive definite: the variance of "
            f"{listed(assets[variances < 0])} is negative. Check its diagonal."
        )
    return InputError(
        f"cov is singular: {listed(assets[variances == 0])} has zero variance, up to "
        "rounding. Drop it, and pass a riskless return as risk_free."
    )


def _not_definite(correlation: Array, assets: pd.Index) -> InputError:
    """Name the assets in the combination whose variance is zero or negative."""
    values, vectors = np.linalg.eigh(correlation)
    loadings = np.abs(vectors[:, 0])
    involved = listed(assets[loadings > 0.05 * loadings.max()])
    if values[0] < -1e-10 * values[-1]:
        return InputError(
            f"cov is indefinite, not positive definite: a combination of {involved} "
            f"has negative variance (a correlation eigenvalue of {values[0]:.3g}). "
            "Check the entries, or estimate them all from the same periods."
        )
    twins = np.argwhere(np.triu(np.abs(correlation), 1) > 1 - 1e-12)
    if len(twins):
        return InputError(
            f"cov is singular: {listed(assets[twins[0]])} are identical or perfectly "
            "correlated. Drop one of the two."
        )
    return InputError(
        f"cov is numerically singular: a combination of {involved} has no variance. "
        "Drop one of them, use more observations, or shrink the covariance."
    )
