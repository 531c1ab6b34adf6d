"""Three normal scale mixtures whose tails are fatter than the normal's."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from beyond_markowitz.inputs.arguments import finite
from beyond_markowitz.inputs.errors import InputError
from beyond_markowitz.inputs.types import Array
from beyond_markowitz.model.families.elliptical import EllipticalFamily

# The scales that give the textbook Laplace and logistic a variance of 1.
_LAPLACE_SCALE = 1 / math.sqrt(2)
_LOGISTIC_SCALE = math.sqrt(3) / math.pi


@dataclass(frozen=True)
class StudentT(EllipticalFamily):
    """The Student-t family, scaled to unit variance: ξ = (ν - 2)/χ² with ν = ``df``.

    Its tails fall as a power, so it has no moment generating function.

    Parameters
    ----------
    df
        The degrees of freedom, above 2 and not necessarily whole. Fewer give fatter
        tails.

    Examples
    --------
    >>> round(bm.StudentT(3).quantile(0.9999), 2)
    12.82
    """

    df: float

    def __post_init__(self) -> None:
        if isinstance(self.df, float) and self.df == math.inf:
            raise InputError(
                "df is inf. That limit is the normal distribution: use Normal()."
            )
        if (df := finite("df", self.df)) <= 2:
            raise InputError(
                f"df is {df:g}. Student-t needs more than 2 degrees of freedom, or "
                "it has no finite variance."
            )
        object.__setattr__(self, "df", df)

    def __repr__(self) -> str:
        return f"StudentT(df={str(self.df).removesuffix('.0')})"

    @property
    def mgf_limit(self) -> float:
        """Zero: E[exp(tZ)] is infinite for every t but 0."""
        return 0.0

    @property
    def _scale(self) -> float:
        return math.sqrt((self.df - 2) / self.df)

    def _cdf(self, x: Array) -> Array:
        return special.stdtr(self.df, x / self._scale)

    def _quantile(self, confidence: float) -> float:
        return self._scale * special.stdtrit(self.df, confidence)

    def _tail_mean(self, confidence: float) -> float:
        z = self._quantile(confidence)
        return (self.df - 2 + z**2) / (self.df - 1) * self.pdf(z) / (1 - confidence)

    def _log_pdf(self, x: Array) -> Array:
        df = self.df
        # poch(a, 1/2) is Γ(a + 1/2)/Γ(a), and stays accurate when df is huge.
        peak = special.poch(df / 2, 0.5) / math.sqrt(df - 2) / math.sqrt(math.pi)
        return math.log(peak) - (df + 1) / 2 * np.log1p(x**2 / (df - 2))

    def _log_mgf(self, t: Array) -> Array:
        # Asked only at t = 0, where every distribution gives log 1 = 0.
        return np.abs(t)

    def _mixing(self, rng: np.random.Generator, size: int) -> Array:
        return (self.df - 2) / rng.chisquare(self.df, size)


@dataclass(frozen=True)
class Laplace(EllipticalFamily):
    """The Laplace family, scaled to unit variance: ξ is exponential with mean 1.

    Examples
    --------
    >>> round(bm.Laplace().quantile(0.9999), 2)
    6.02
    """

    @property
    def mgf_limit(self) -> float:
        """√2: the moment generating function is 1/(1 - t²/2)."""
        return math.sqrt(2)

    def _cdf(self, x: Array) -> Array:
        tail = np.exp(-np.abs(x) / _LAPLACE_SCALE) / 2
        return np.where(x < 0, tail, 1 - tail)

    def _quantile(self, confidence: float) -> float:
        return -_LAPLACE_SCALE * math.log(2 * (1 - confidence))

    def _tail_mean(self, confidence: float) -> float:
        return self._quantile(confidence) + _LAPLACE_SCALE

    def _log_pdf(self, x: Array) -> Array:
        return -np.abs(x) / _LAPLACE_SCALE - math.log(2 * _LAPLACE_SCALE)

    def _log_mgf(self, t: Array) -> Array:
        return -np.log1p(-((t / self.mgf_limit) ** 2))

    def _mixing(self, rng: np.random.Generator, size: int) -> Array:
        return rng.standard_exponential(size)


@dataclass(frozen=True)
class Logistic(EllipticalFamily):
    """The logistic family, scaled to unit variance: ξ = 12K²/π².

    K has Kolmogorov's distribution, the limit of the Kolmogorov-Smirnov statistic.
    That gives ξ the distribution of a sum of independent exponentials with means
    6/(πj)², for j = 1, 2, …, in one draw.

    Examples
    --------
    >>> round(bm.Logistic().quantile(0.9999), 2)
    5.08
    """

    @property
    def mgf_limit(self) -> float:
        """π/√3: the moment generating function is √3 t/sin(√3 t)."""
        return 1 / _LOGISTIC_SCALE

    def _cdf(self, x: Array) -> Array:
        return special.expit(x / _LOGISTIC_SCALE)

    def _quantile(self, confidence: float) -> float:
        return _LOGISTIC_SCALE * special.logit(confidence)

    def _tail_mean(self, confidence: float) -> float:
        entropy = special.entr(confidence) + special.entr(1 - confidence)
        return _LOGISTIC_SCALE * entropy / (1 - confidence)

    def _log_pdf(self, x: Array) -> Array:
        y = x / _LOGISTIC_SCALE
        return special.log_expit(y) + special.log_expit(-y) - math.log(_LOGISTIC_SCALE)

    def _log_mgf(self, t: Array) -> Array:
        # Near 0 the ratio rounds to 1, and only the series keeps its digits.
        series = t**2 / 2 + t**4 / 20 + t**6 / 105 + 3 * t**8 / 1400
        return np.where(np.abs(t) < 0.04, series, -np.log(np.sinc(t / self.mgf_limit)))

    def _mixing(self, rng: np.random.Generator, size: int) -> Array:
        kolmogorov = special.kolmogi(1 - rng.random(size))
        return (2 * _LOGISTIC_SCALE * kolmogorov) ** 2
