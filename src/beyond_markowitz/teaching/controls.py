"""The controls of a live figure. Each offers a finite list of values."""

import math
import numbers
from collections.abc import Iterable, Mapping
from typing import Any

from beyond_markowitz.inputs.errors import InputError
from beyond_markowitz.inputs.text import typeset


class Control:
    """A label, the values on offer, how each is shown, and which comes first."""

    def __init__(
        self, label: str, values: list[object], shown: list[str], start: int
    ) -> None:
        if len(values) < 2:
            raise InputError(f"The control {label!r} needs at least two values.")
        if len(set(shown)) < len(shown):
            raise InputError(
                f"Two values of the control {label!r} look the same on the page. "
                "Drop one, or show more digits."
            )
        self.label = label
        self.values = tuple(values)
        self.shown = tuple(shown)
        self.start = start


def _position(label: str, values: list[object], default: object) -> int:
    for position, value in enumerate(values):
        if isinstance(value, numbers.Real) and isinstance(default, numbers.Real):
            if math.isclose(value, default, rel_tol=1e-9, abs_tol=1e-15):
                return position
        elif value == default:
            return position
    raise InputError(f"The default {default!r} of {label!r} is not among its values.")


class Slider(Control):
    """A slider over a list of values.

    Parameters
    ----------
    label
        What the slider sets, as plain text.
    values
        Its stops, from left to right.
    default
        The value to start at; otherwise the middle one.
    format
        A format specification for the values, such as ``".1%"``.

    Examples
    --------
    >>> bt.Slider("Confidence", [0.9, 0.95, 0.99], format=".0%").shown
    ('90%', '95%', '99%')
    """

    def __init__(
        self,
        label: str,
        values: Iterable[object],
        *,
        default: object = None,
        format: str = "",
    ) -> None:
        stops = list(values)
        shown = [self._show(value, format) for value in stops]
        start = len(stops) // 2 if default is None else _position(label, stops, default)
        super().__init__(label, stops, shown, start)

    @staticmethod
    def _show(value: object, specification: str) -> str:
        if isinstance(value, float):
            # Rounding turns the -1e-17 that np.arange leaves for zero into zero.
            value = round(value, 14) + 0
        if not isinstance(value, numbers.Real):
            return format(value, specification)
        return typeset(format(value, specification or "g"))


class Choice(Control):
    """A drop-down list.

    Parameters
    ----------
    label
        What is being chosen, as plain text.
    options
        Names, or a mapping from names to the values that the figure receives.
    default
        The name to start at; otherwise the first.

    Examples
    --------
    >>> bt.Choice("Short sales", {"allowed": None, "banned": (0, 1)}).values
    (None, (0, 1))
    """

    def __init__(
        self,
        label: str,
        options: Mapping[Any, object] | Iterable[object],
        *,
        default: object = None,
    ) -> None:
        names = list(options)
        values = list(options.values()) if isinstance(options, Mapping) else names
        start = 0 if default is None else _position(label, names, default)
        super().__init__(label, values, [str(name) for name in names], start)
