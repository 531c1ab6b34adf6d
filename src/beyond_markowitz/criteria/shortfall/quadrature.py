"""The integral of any disutility over a family's tail, and whether it is finite."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from beyond_markowitz.inputs.errors import InputError
from beyond_markowitz.inputs.text import percent
from beyond_markowitz.inputs.types import Array
from beyond_markowitz.model.families.elliptical import EllipticalFamily

Disutility = Callable[[Any], Any]
"""How much a loss hurts: an increasing function of the fraction of wealth lost."""

# The tail is surveyed at x = z + eʸ - 1, for values of y that double the distance.
_SURVEY = math.log(2) * np.arange(400.0)
# A term whose logarithm is this far below the largest adds nothing to an integral.
_NEGLIGIBLE = 30.0
# A disutility that passes this and then turns infinite has overflowed, not jumped.
_HUGE = 1e15


def evaluate(disutility: Disutility, loss: float) -> float:
    """The disutility of one loss: infinite if it overflows, nan if it is undefined."""
    try:
        with np.errstate(all="ignore"):
            value = disutility(loss)
    except OverflowError:
        return math.inf
    except (ValueError, ZeroDivisionError):
        return math.nan
    if np.ndim(value) or np.asarray(value).dtype.kind not in "fiub":
        raise InputError(
            f"disutility returned {value!r:.60} for a loss of {percent(loss)}. "
            "Give a function that takes one loss and returns one real number."
        )
    return float(value)


def _survey(disutility: Disutility, losses: Array) -> Array | None:
    """The disutility of each loss until it overflows, or None if it jumps to ∞."""
    values: list[float] = []
    for loss in losses.tolist():
        if math.isfinite(value := evaluate(disutility, loss)):
            values.append(value)
        elif values and abs(values[-1]) > _HUGE:
            break
        elif math.isnan(value):
            raise InputError(
                f"disutility is undefined at a loss of {percent(loss)}. The families "
                "put no limit on a loss, so define it for every loss."
            )
        else:
            return None
    return np.array(values)


def _outgrows(log_values: Array, log_density: Array) -> bool:
    """Whether the disutility climbs at a higher order than the density falls.

    It then wins in the end, even if it overflowed while it was still behind.
    """
    climb, fall = np.diff(log_values[-3:]), -np.diff(log_density[-3:])
    return bool(climb[0] > 1 and climb[1] / climb[0] > 1.5 * fall[1] / fall[0])


def reach(
    disutility: Disutility,
    family: EllipticalFamily,
    z: float,
    std: float,
    mean: float,
    power: int = 1,
) -> int | None:
    """How many survey points carry E[abs(D)^power; Z ≥ z]; None if it has no end."""
    x = z + np.expm1(_SURVEY)
    values = _survey(disutility, std * x - mean)
    if values is None or len(values) < 3:
        return None
    if not values.any():
        return 2
    log_values = power * np.log(np.abs(values).clip(min=1e-300))
    log_density = family.log_pdf(x[: len(values)])
    terms = np.where(values == 0, -np.inf, log_values + log_density)
    terms += _SURVEY[: len(values)]
    count = int(np.flatnonzero(terms >= terms.max() - _NEGLIGIBLE)[-1]) + 2
    settles = count <= len(values) and terms[-1] <= terms[-2]
    return count if settles and not _outgrows(log_values, log_density) else None


def tail_integral(
    disutility: Disutility, family: EllipticalFamily, z: float, std: float, mean: float
) -> float:
    """E[D(std Z - mean); Z ≥ z] by quadrature, or infinity if it does not settle."""
    from scipy import integrate

    if (count := reach(disutility, family, z, std, mean)) is None:
        return math.inf

    def integrand(y: float) -> float:
        x = z + math.expm1(y)
        value = evaluate(disutility, std * x - mean)
        if value == 0:
            return 0.0
        size = math.exp(math.log(abs(value)) + family.log_pdf(x) + y)
        return math.copysign(size, value)

    return integrate.quad(
        integrand,
        0,
        _SURVEY[count - 1],
        points=_SURVEY[1 : min(count - 1, 12)],
        epsabs=0,
        epsrel=1e-12,
        limit=500,
        full_output=True,  # Falling a digit short of 1e-12 deserves no warning.
    )[0]
