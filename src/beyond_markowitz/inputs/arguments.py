"""Checks on single-valued arguments, shared by every public function."""

import math
import numbers
from collections.abc import Sequence
from decimal import Decimal
from typing import TypeGuard

import numpy as np

from beyond_markowitz.inputs.errors import InputError
from beyond_markowitz.inputs.text import described, listed

Seed = int | np.random.Generator | None

# No return or weight is larger, and a product of several such numbers cannot overflow.
LARGEST = 1e30


def is_number(value: object) -> TypeGuard[float]:
    """Whether this is a real number. Python would also count True and a time span."""
    real = isinstance(value, numbers.Real | Decimal)
    return real and not isinstance(value, bool | np.timedelta64)


def finite(name: str, value: object) -> float:
    """``value`` as a float, if it is one finite number."""
    if type(value) is not float:
        if isinstance(value, np.ndarray) and value.ndim == 0:
            value = value.item()
        if not is_number(value):
            raise InputError(f"{name} must be one number; got {type(value).__name__}.")
        try:
            value = float(value)
        except OverflowError as error:
            raise too_large(name) from error
    if not math.isfinite(value):
        raise InputError(f"{name} is {value}. Give a finite number.")
    return value


def moderate(name: str, value: object) -> float:
    """``value`` as a float, if it is small enough to be squared and multiplied."""
    if abs(number := finite(name, value)) > LARGEST:
        raise too_large(name)
    return number


def too_large(name: str) -> InputError:
    """The error for a number that a float or a count cannot hold."""
    return InputError(f"{name} is too large to compute with. Give a smaller number.")


def not_negative(name: str, value: object, advice: str = "") -> float:
    """``value`` as a float, if it is a finite number from zero up."""
    if (number := finite(name, value)) < 0:
        message = f"{name} is {number:g}. It cannot be negative. {advice}"
        raise InputError(message.rstrip())
    return number


def positive(name: str, value: object) -> float:
    """``value`` as a float, if it is a finite number above zero."""
    number = finite(name, value)
    if number <= 0:
        raise InputError(f"{name} is {number:g}. It must be positive.")
    return number


def whole(name: str, value: object, least: int = 1) -> int:
    """``value`` as an int, if it is a whole number of at least ``least``."""
    number = finite(name, value)
    if number < least or not number.is_integer():
        raise InputError(f"{name} is {number:g}. Give a whole number, {least} or more.")
    if number > 2**53:
        raise too_large(name)
    return int(number)


def confidence_level(value: object, name: str = "confidence") -> float:
    """``value`` as a float, if it lies strictly between 0.5 and 1."""
    level = finite(name, value)
    if 0.5 < level < 1:
        return level
    message = f"{name} is {level:g}. It must lie strictly between 0.5 and 1."
    if 0 < level < 0.5:
        message += (
            f" That looks like a tail probability: did you mean {1 - level:.12g}?"
        )
    elif 50 < level < 100:
        message += f" That looks like a percentage: did you mean {level / 100:.12g}?"
    raise InputError(message)


def one_of(name: str, value: object, options: Sequence[str]) -> str:
    """``value``, if it is among the options."""
    if not isinstance(value, str) or value not in options:
        valid = ", ".join(listed([option]) for option in options)
        raise InputError(f"{name} is {described(value)}. Choose one of {valid}.")
    return value


def flag(name: str, value: object) -> bool:
    """``value``, if it is True or False."""
    if not isinstance(value, bool | np.bool_):
        raise InputError(f"{name} is {described(value)}. Give True or False.")
    return bool(value)


def generator(seed: Seed) -> np.random.Generator:
    """A random generator from a seed, or the generator that was passed."""
    try:
        return np.random.default_rng(seed)
    except (TypeError, ValueError) as error:
        raise InputError(
            f"seed is {described(seed)}. Give a whole number from 0 up, or a NumPy "
            "Generator."
        ) from error
