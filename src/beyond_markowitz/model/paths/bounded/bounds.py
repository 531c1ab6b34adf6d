"""From the caller's ``bounds=(lower, upper)`` to two checked vectors."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from beyond_markowitz.inputs.arguments import LARGEST, is_number
from beyond_markowitz.inputs.errors import InfeasibleError, InputError, warn
from beyond_markowitz.inputs.labelled import asset_vector
from beyond_markowitz.inputs.text import listed
from beyond_markowitz.inputs.types import Array, Bounds

# Bounds such as 1/3 or 0.1 miss an exact sum of 1 by less than this.
SUM_ROUNDING = 1e-14
_ONE_PAIR = (
    "bounds must be one pair (lower, upper), such as (0, 1) for no short sales, and "
    "not a pair for each asset. Each side is a number, a list or dict with one number "
    "an asset, or None for no limit."
)


class Box(NamedTuple):
    """The least and the greatest weight of each asset. An open side is infinite."""

    lower: Array
    upper: Array


def checked_bounds(bounds: Bounds | None, assets: pd.Index) -> Box | None:
    """The pair as vectors in the order of ``assets``, if each asset has some room."""
    if bounds is None:
        return None
    if isinstance(bounds, np.ndarray):
        bounds = bounds.tolist()
    if not isinstance(bounds, tuple | list) or len(bounds) != 2:
        raise InputError(_ONE_PAIR)
    _refuse_pairs(bounds)
    lower = _side("the lower bound", bounds[0], -math.inf, assets)
    upper = _side("the upper bound", bounds[1], math.inf, assets)
    empty = (lower > upper) | (lower == math.inf) | (upper == -math.inf)
    if empty.any():
        raise InputError(
            f"bounds leave no weight for {listed(assets[empty])}: the lower bound is "
            f"{lower[empty][0]:g} and the upper bound {upper[empty][0]:g}. Give "
            "(lower, upper) in that order, with None for no limit."
        )
    return Box(lower, upper)


def _refuse_pairs(bounds: Any) -> None:
    """With two assets, ((0, 1), (0, 1)) would be misread as two fixed weights."""
    if not all(isinstance(side, tuple | list) and len(side) == 2 for side in bounds):
        return
    if isinstance(bounds, list) and all(isinstance(side, tuple) for side in bounds):
        raise InputError(_ONE_PAIR)
    (a, b), (c, d) = (
        (-math.inf if low is None else low, math.inf if high is None else high)
        for low, high in bounds
    )
    if not (
        all(map(is_number, (a, b, c, d))) and a < b and c < d and a + c <= 1 <= b + d
    ):
        return
    as_documented = isinstance(bounds, tuple) and isinstance(bounds[0], list)
    if (a, b) == (c, d) or (not as_documented and (a >= c or b >= d)):
        raise InputError(_ONE_PAIR)
    if not as_documented:
        warn(
            f"bounds is read as the lower bounds {bounds[0]} and the upper bounds "
            f"{bounds[1]}, not as a pair for each asset. If that is meant, write "
            f"({list(bounds[0])}, {list(bounds[1])})."
        )


def _side(name: str, values: Any, no_limit: float, assets: pd.Index) -> Array:
    def filled(value: object) -> object:
        return no_limit if value is None else value

    if isinstance(values, Mapping):
        values = {asset: filled(value) for asset, value in values.items()}
    elif isinstance(values, pd.Series):
        # pandas turns None among numbers into NaN.
        values = values.astype(object).mask(values.isna(), no_limit)
    elif isinstance(values, tuple | list) or np.ndim(values) == 1:
        values = [filled(value) for value in values]
    elif np.ndim(values) == 0:
        values = np.full(len(assets), filled(values))
    side = asset_vector(name, values, assets, infinite=True)
    return np.where(np.abs(side) > LARGEST, np.copysign(np.inf, side), side)


def check_budget(bounds: Box, *, cash: bool) -> None:
    """Raise unless some weights within the bounds sum to 1, or to less with cash."""
    least, most = float(bounds.lower.sum()), float(bounds.upper.sum())
    if least > 1 + SUM_ROUNDING:
        remedy = "reduce the lower bounds until they sum to 1 or less"
    elif most < 1 - SUM_ROUNDING and not cash:
        remedy = (
            "raise the upper bounds until they sum to 1 or more, or give the market a "
            "risk-free rate so that the rest is cash"
        )
    else:
        return
    needed = "at most 1, since with bounds nothing is borrowed" if cash else "1"
    raise InfeasibleError(
        f"No portfolio meets the bounds: within them the weights sum to between "
        f"{least:.15g} and {most:.15g}, and the sum must be {needed}. "
        f"{remedy.capitalize()}."
    )
