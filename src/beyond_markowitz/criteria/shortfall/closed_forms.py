"""Two disutilities whose tail integrals have closed forms in all four families."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from beyond_markowitz.inputs.arguments import finite, positive
from beyond_markowitz.inputs.labelled import numeric
from beyond_markowitz.model.families.elliptical import EllipticalFamily, Normal
from beyond_markowitz.model.families.fat_tails import Laplace, Logistic, StudentT


@dataclass(frozen=True)
class SquaredExcess:
    """The disutility max(loss - threshold, 0)²: small losses do not hurt at all.

    Parameters
    ----------
    threshold
        The loss that is acceptable, as a fraction of wealth.

    Examples
    --------
    >>> bm.SquaredExcess(0.1)(np.array([0.05, 0.3])).round(6).tolist()
    [0.0, 0.04]
    """

    threshold: float = 0.0

    def __post_init__(self) -> None:
        object.__setattr__(self, "threshold", finite("threshold", self.threshold))

    def __call__(self, loss: ArrayLike) -> Any:
        """The disutility of a loss, or of each loss in an array."""
        return np.maximum(numeric("loss", loss) - self.threshold, 0.0) ** 2


@dataclass(frozen=True)
class ExponentialDisutility:
    """The disutility (exp(γ loss) - 1)/γ, which is close to the loss when γ is small.

    Parameters
    ----------
    risk_aversion
        γ, which must be positive.

    Examples
    --------
    >>> print(f"{bm.ExponentialDisutility()(0.1):.4f}")
    0.1052
    """

    risk_aversion: float = 1.0

    def __post_init__(self) -> None:
        aversion = positive("risk_aversion", self.risk_aversion)
        object.__setattr__(self, "risk_aversion", aversion)

    def __call__(self, loss: ArrayLike) -> Any:
        """The disutility of a loss, or of each loss in an array."""
        aversion = self.risk_aversion
        return np.expm1(aversion * numeric("loss", loss)) / aversion


def has_formula(disutility: object, family: EllipticalFamily) -> bool:
    """Whether the formulas here apply. A subclass may have changed what they assume."""
    ours = type(disutility) in (SquaredExcess, ExponentialDisutility)
    return ours and type(family) in (Normal, StudentT, Laplace, Logistic)


def exact_integral(
    disutility: SquaredExcess | ExponentialDisutility,
    family: EllipticalFamily,
    z: float,
    std: float,
    mean: float,
) -> float:
    """E[D(std Z - mean); Z ≥ z], which may be infinite."""
    if isinstance(disutility, ExponentialDisutility):
        aversion = disutility.risk_aversion
        # The sure loss that hurts as much as the tail does.
        equivalent = log_growth(aversion, family, z, std) / aversion - mean
        with np.errstate(over="ignore"):
            return family.cdf(-z) * float(disutility(equivalent))
    # Past this many standard deviations, the loss exceeds the threshold.
    onset = (mean + disutility.threshold) / std
    start = max(z, onset)
    chance, first, second = _excess_moments(family, start)
    lead = start - onset
    return float(std**2 * max(second + 2 * lead * first + lead**2 * chance, 0.0))


def _excess_moments(family: EllipticalFamily, c: float) -> tuple[float, float, float]:
    """E[(Z - c)ᵏ; Z ≥ c] for k = 0, 1 and 2, where c > 0."""
    chance = family.cdf(-c)
    if isinstance(family, Laplace):
        return chance, chance / math.sqrt(2), chance
    if isinstance(family, Logistic):
        scale, odds = 1 / family.mgf_limit, chance / (1 - chance)
        # -Li₂(-odds), from its series where 1 + odds would lose digits.
        series = sum((-1) ** (k + 1) * odds**k / k**2 for k in range(1, 9))
        dilogarithm = series if odds < 0.01 else -special.spence(1 + odds)
        return chance, scale * math.log1p(odds), 2 * scale**2 * dilogarithm
    # The partial moments E[Z; Z ≥ c] and E[Z²; Z ≥ c], by parts.
    if isinstance(family, StudentT):
        first = (family.df - 2 + c * c) / (family.df - 1) * family.pdf(c)
        second = chance + (family.df - 1) / (family.df - 2) * c * first
    else:
        first = family.pdf(c)
        second = chance + c * first
    return chance, first - c * chance, second - 2 * c * first + c * c * chance


def log_growth(
    aversion: float, family: EllipticalFamily, z: float, std: float
) -> float:
    """The logarithm of E[exp(γ std Z) | Z ≥ z], which may be infinite."""
    t, chance = aversion * std, family.cdf(-z)
    if t >= family.mgf_limit:
        return math.inf
    if t < 1e-5:
        # Two cumulants are exact to t³, and here the formulas would cancel.
        first, second = np.divide(_excess_moments(family, z)[1:], chance)
        return t * (z + first) + t * t * (second - first**2) / 2
    if isinstance(family, Laplace):
        return t * z - math.log1p(-t / family.mgf_limit)
    if isinstance(family, Logistic):
        ratio = t / family.mgf_limit
        share = special.betainc(1 - ratio, 1 + ratio, chance)
        return family.log_mgf(t) + math.log(share / chance)
    return t * t / 2 + special.log_ndtr(t - z) - special.log_ndtr(-z)
