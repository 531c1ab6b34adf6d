"""Families of return distributions, standardised to mean 0 and variance 1."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import special

from beyond_markowitz.inputs.arguments import Seed, confidence_level, generator, whole
from beyond_markowitz.inputs.errors import InputError
from beyond_markowitz.inputs.labelled import (
    asset_matrix,
    asset_names,
    asset_vector,
    floats,
)
from beyond_markowitz.inputs.text import described
from beyond_markowitz.inputs.types import Array, Matrix, Vector
from beyond_markowitz.model.covariance import Covariance


def _elementwise(
    formula: Callable[[Array], Array], name: str, values: ArrayLike
) -> Any:
    """A formula's value at one number, as a float, or at each number of an array."""
    # Overflow is how a formula reaches its limit, 0 or infinity, far out in a tail.
    with np.errstate(over="ignore"):
        result = formula(floats(name, values))
    return float(result) if np.ndim(result) == 0 else result


class Family(ABC):
    """What a criterion needs to know about a standardised return's tail.

    A family is a distribution (an :class:`EllipticalFamily`) or a bound that holds for
    every distribution (:class:`Cantelli`, :class:`Chebyshev`).

    Examples
    --------
    >>> for family in bm.Normal(), bm.StudentT(4), bm.Cantelli():
    ...     print(f"{family.quantile(0.99):.3f} {family.tail_mean(0.99):.3f}")
    2.326 2.665
    2.649 3.692
    9.950 9.950
    """

    def quantile(self, confidence: float) -> float:
        """The z > 0 for which VaR = z std - mean."""
        return float(self._quantile(confidence_level(confidence)))

    def tail_mean(self, confidence: float) -> float:
        """The mean beyond the quantile, so expected shortfall = this std - mean."""
        return float(self._tail_mean(confidence_level(confidence)))

    def cdf(self, x: ArrayLike) -> Any:
        """The distribution function: the confidence whose quantile is ``x``."""
        return _elementwise(self._cdf, "x", x)

    @abstractmethod
    def _cdf(self, x: Array) -> Array: ...

    @abstractmethod
    def _quantile(self, confidence: float) -> float: ...

    @abstractmethod
    def _tail_mean(self, confidence: float) -> float: ...


class EllipticalFamily(Family):
    """A normal scale mixture: the returns are μ + √ξ AG, with AA' = Σ and E[ξ] = 1.

    G is a standard normal vector and ξ one positive number that all the assets share.
    Every portfolio's standardised return is then Z = √ξ G₁, whatever its weights and
    however many assets there are. The methods describe that one distribution, at a
    number or at each number of an array.

    Examples
    --------
    >>> family = bm.Laplace()
    >>> print(f"{family.pdf(0):.4f} {family.mgf(1):.4f} {family.mgf_limit:.4f}")
    0.7071 2.0000 1.4142
    >>> market = bm.datasets.engels()
    >>> family.sample(market.mean, market.cov, 1000, seed=1).shape
    (1000, 7)
    """

    @property
    @abstractmethod
    def mgf_limit(self) -> float:
        """The moment generating function is finite for t = 0 and for abs(t) < this."""

    def pdf(self, x: ArrayLike) -> Any:
        """The density."""
        return _elementwise(lambda x: np.exp(self._log_pdf(x)), "x", x)

    def log_pdf(self, x: ArrayLike) -> Any:
        """The logarithm of the density, which stays finite far out in the tails."""
        return _elementwise(self._log_pdf, "x", x)

    def mgf(self, t: ArrayLike) -> Any:
        """The moment generating function E[exp(tZ)]; infinite beyond its limit."""
        return _elementwise(lambda t: np.exp(self._log_mgf_anywhere(t)), "t", t)

    def log_mgf(self, t: ArrayLike) -> Any:
        """The logarithm of the moment generating function."""
        return _elementwise(self._log_mgf_anywhere, "t", t)

    def sample(
        self, mean: Vector, cov: Matrix, size: int, *, seed: Seed = None
    ) -> pd.DataFrame:
        """Independent draws of the assets' returns, a draw a row and an asset a column.

        Parameters
        ----------
        mean, cov
            The mean and the covariance of the draws, as for :class:`Market`.
        size
            The number of draws.
        seed
            A whole number or a NumPy ``Generator``, to make the draws repeatable.
        """
        assets = asset_names(mean, cov)
        centre = asset_vector("mean", mean, assets)
        root = Covariance(asset_matrix("cov", cov, assets), assets).root()
        size, rng = whole("size", size), generator(seed)
        draws = rng.standard_normal((size, len(assets))) @ root.T
        draws *= np.sqrt(self._mixing(rng, size))[:, None]
        draws += centre
        return pd.DataFrame(draws, columns=assets.view(), copy=False)

    def _log_mgf_anywhere(self, t: Array) -> Array:
        beyond = (np.abs(t) >= self.mgf_limit) & (t != 0)
        return np.where(beyond, np.inf, self._log_mgf(np.where(beyond, 0.0, t)))

    @abstractmethod
    def _log_pdf(self, x: Array) -> Array: ...

    @abstractmethod
    def _log_mgf(self, t: Array) -> Array:
        """The logarithm of E[exp(tZ)], asked only where it is finite."""

    @abstractmethod
    def _mixing(self, rng: np.random.Generator, size: int) -> Array:
        """Draws of the variance ξ."""


@dataclass(frozen=True)
class Normal(EllipticalFamily):
    """The normal family: ξ = 1.

    Examples
    --------
    >>> round(bm.Normal().quantile(0.975), 4)
    1.96
    """

    @property
    def mgf_limit(self) -> float:
        """Infinity: the moment generating function is exp(t²/2) for every t."""
        return math.inf

    def _cdf(self, x: Array) -> Array:
        return special.ndtr(x)

    def _quantile(self, confidence: float) -> float:
        return special.ndtri(confidence)

    def _tail_mean(self, confidence: float) -> float:
        return self.pdf(self._quantile(confidence)) / (1 - confidence)

    def _log_pdf(self, x: Array) -> Array:
        return -(x**2 + math.log(2 * math.pi)) / 2

    def _log_mgf(self, t: Array) -> Array:
        return t**2 / 2

    def _mixing(self, rng: np.random.Generator, size: int) -> Array:
        return np.ones(size)


def log_mgf_slope(family: EllipticalFamily, t: float) -> float:
    """K'(t) for 0 < t < ``mgf_limit``, with K the log moment generating function."""
    # K(t + ih) = K(t) + ih K'(t) for a tiny h: a derivative without a subtraction.
    step = 1e-30
    point: Any = np.asarray(complex(t, step))
    return float(family._log_mgf(point).imag) / step


def checked_family(family: object) -> Family:
    """``family``, if it is one."""
    if not isinstance(family, Family):
        raise InputError(
            f"family is {described(family)}. Give one of Normal(), StudentT(df), "
            "Laplace(), Logistic(), Cantelli() or Chebyshev(), with the brackets."
        )
    return family
