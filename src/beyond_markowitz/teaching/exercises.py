"""Exercises that check a reader's answer, and recognise the likely mistakes."""

from collections.abc import Iterable, Mapping, Sequence
from copy import copy
from itertools import zip_longest

import numpy as np
import pandas as pd
import sympy as sp
from numpy.typing import NDArray

from beyond_markowitz.inputs.arguments import whole
from beyond_markowitz.inputs.errors import InputError
from beyond_markowitz.inputs.types import Array
from beyond_markowitz.model.portfolio import Portfolio
from beyond_markowitz.teaching import answers
from beyond_markowitz.teaching.output import LEADS, show_html, show_note, site

_MOST_FIELDS = 8
# In units of the last place: a half for rounding, and a little for a near tie.
ROUNDING = 0.6
# The slips that any answer can have: a factor on the right answer, and what to say.
_SLIPS = {
    -1: "The size is right, but check the sign.",
    100: "That is 100 times too large. Write a percentage as 0.05, or as “5%”.",
}


class Exercise:
    """The checker of one exercise.

    On the site, an exercise whose answer is up to eight numbers or formulas gets a
    form, which marks an answer as :meth:`check` does.

    Parameters
    ----------
    expected
        A number, a sequence or Series of numbers, a portfolio, a SymPy expression, or
        a function whose results at ``inputs`` the reader's function must match.
    hint
        What to say to a wrong answer that matches no known mistake.
    mistakes
        A mapping from a hint to the wrong answer that earns it.
    inputs
        For a function: the tuples of arguments to try it on.
    conditions
        For a formula: SymPy inequalities, such as ``[z**2 > s]``. An answer need agree
        only where they hold, and where ``expected`` is a real number.
    decimals, significant
        The precision that the exercise states: places as the reader types them, so in
        percent if ``percent`` is true, or significant digits. A number passes within
        0.6 of a unit in that last place.
    rtol, atol
        In their stead, a margin of ``atol + rtol * abs(expected)``. One that is given
        alone is the whole margin. With none of the four, ``rtol`` is 0.005.
    fields
        The form's label for each entry. A Series or a portfolio brings its own. If a
        label says million, year or month, that word may follow the number.
    percent
        Whether the exercise asks for percentages, so that 12.5 passes for 0.125.

    Attributes
    ----------
    solved : bool
        Whether the last answer was right.

    Examples
    --------
    >>> risk = bt.Exercise(0.2, hint="Use √V.", mistakes={"That is a variance.": 0.04})
    >>> risk.check(0.04)
    {...'Not yet. That is a variance.'}
    >>> risk.check(0.2)
    {...'Correct.'}
    """

    def __init__(
        self,
        expected: object,
        *,
        hint: str,
        mistakes: Mapping[str, object] | None = None,
        inputs: Iterable[tuple[object, ...]] = (),
        conditions: Iterable[sp.Basic] = (),
        decimals: int | None = None,
        significant: int | None = None,
        rtol: float | None = None,
        atol: float | None = None,
        fields: Sequence[str] = (),
        percent: bool = False,
    ) -> None:
        stated = [decimals, significant, atol if rtol is None else rtol]
        if stated.count(None) < 2:
            raise InputError("Give one of decimals, significant, and rtol with atol.")
        if decimals is not None:
            atol = ROUNDING / 10 ** (whole("decimals", decimals, 0) + 2 * percent)
        if significant is not None:
            whole("significant", significant, 1)
        self._rtol = 5e-3 if stated.count(None) == 3 else rtol or 0.0
        self._atol = 1e-12 if atol is None else atol
        self._inputs, self._significant = list(inputs), significant
        self._percent, self._conditions = percent, list(conditions)
        self._symbolic = _is_symbolic(expected)
        if callable(expected) and not (self._symbolic or self._inputs):
            raise InputError("An exercise on a function needs inputs to try it on.")
        self._expected = self._results(expected)
        self._hint, self._fields = hint, self._labels(list(fields))
        self._units = [answers.unit_pattern(label) for label in self._fields]
        self._mistakes = {
            advice: self._results(wrong) for advice, wrong in (mistakes or {}).items()
        }
        for advice, wrong in self._mistakes.items():
            if self._matches(wrong, self._expected):
                raise InputError(f"The mistake {advice!r} passes as the right answer.")
        self.solved = False

    def check(self, answer: object) -> None:
        """Say whether ``answer`` is right. ``None`` and ``...`` mean no answer yet.

        A wrong or missing answer never raises, so it does not stop Run All.
        """
        kind, advice = self._verdict(answer)
        self.solved = kind == "right"
        if kind == "open" and self._fields and (page := site()):
            show_html(page.form(self._fields, self._key()), LEADS[kind])
        else:
            show_note(kind, LEADS[kind], advice)

    def _verdict(self, answer: object) -> tuple[str, str]:
        """Whether the answer is "right", "wrong" or still "open", and the advice."""
        try:
            given = [] if _blank(answer) else self._results(answer, spare=True)
            if all(map(_blank, given)):
                return (
                    "open",
                    "Put your answer in this cell of the notebook, and run it.",
                )
            if self._matches(given, self._expected):
                return "right", ""
            return "wrong", self._advice(given)
        except InputError as error:
            return "wrong", str(error)
        except Exception as error:
            return "wrong", f"Trying your answer raised {type(error).__name__}: {error}"

    def _labels(self, fields: list[str]) -> list[str]:
        """A label for each field of the form, or none if no form can take it."""
        if self._inputs or answers.is_abstract(expected := self._expected[0]):
            return []
        count = (
            len(answers.entries(expected)) if self._symbolic else _flat([expected]).size
        )
        if fields and len(fields) != count:
            raise InputError(f"fields has {len(fields)} labels for {count} numbers.")
        if count > _MOST_FIELDS:
            return []
        if isinstance(expected, pd.Series):
            return fields or [str(name) for name in expected.index]
        numbered = [f"Number {place + 1}" for place in range(count)]
        return fields or (numbered if count > 1 else ["Your answer"])

    def _key(self) -> dict[str, object]:
        """All that the page needs to mark an answer as this checker does."""
        if self._symbolic:
            wrong = {advice: x for advice, (x,) in self._mistakes.items()}
            about = {
                "conditions": self._conditions,
                "slips": _SLIPS,
                "hint": self._hint,
            }
            return {"formula": self._expected[0], "mistakes": wrong} | about
        right = _flat(self._expected)
        known = [(x, self._numbers(y)) for x, y in self._mistakes.items()]
        return {
            "expected": _lists(right, self._margin(right)),
            "mistakes": [[advice, *_lists(x, self._margin(x))] for advice, x in known],
            "slips": [[advice, *_lists(*aim)] for advice, *aim in self._slips()],
            "hint": self._hint,
            "units": self._units,
            "percent": self._percent,
        }

    def _results(self, answer: object, spare: bool = False) -> list[object]:
        """What to compare: the answer, or a function's result at each input."""
        results = [answer]
        if self._inputs:
            if not callable(answer):
                raise InputError("Pass the function itself, without calling it.")
            # A reader's function may change its arguments, and so gets copies.
            results = [answer(*map(copy, x) if spare else x) for x in self._inputs]
        return [x.weights if isinstance(x, Portfolio) else x for x in results]

    def _advice(self, given: list[object]) -> str:
        for advice, wrong in self._mistakes.items():
            if self._matches(given, wrong):
                return advice
        if self._symbolic:
            factors = (k for k in _SLIPS if self._matches(given, self._expected, k))
            return _SLIPS.get(next(factors, 1), self._hint)
        right = self._near(given, _flat(self._expected))
        slips = (x for x, *aim in self._slips() if all(right | self._near(given, *aim)))
        boxes = zip(self._fields, right, strict=False)
        names = ", ".join(f"“{label}”" for label, is_right in boxes if not is_right)
        which = f"Look again at {names}. " if names and any(right) else ""
        return which + next(slips, self._hint)

    def _slips(self) -> list[tuple[str, Array, Array]]:
        """What to say to numbers that lie within a margin of certain others."""
        right = _flat(self._expected)
        margin = self._margin(right)
        close = f"That is close. Round only at the end. {self._hint}"
        slips = [(x, k * right, abs(k) * margin) for k, x in _SLIPS.items()]
        return [*slips, (close, right, np.minimum(3 * margin, 0.02 * abs(right)))]

    def _margin(self, aim: Array) -> Array:
        size = np.nan_to_num(abs(aim), posinf=0)
        if self._significant is None:
            return (self._atol + self._rtol * size) * (1 + 1e-9)  # so that a tie passes
        first = np.floor(np.log10(np.maximum(size, self._atol)) + 1e-12)
        return np.asarray(ROUNDING * 10 ** (first + 1 - self._significant))

    def _readings(self, given: list[object]) -> list[Array]:
        """For each number of an answer in turn, what it may mean."""
        pairs = zip(given, self._expected, strict=True)
        entries = [x for pair in pairs for x in answers.in_order(*pair)]
        yes_no = np.asarray(self._expected[0]).dtype == bool or (
            bool(self._inputs) and set(_flat(self._expected)) <= {0, 1}
        )
        return [
            answers.readings(entry, unit, self._percent, yes_no)
            for entry, unit in zip_longest(entries, self._units, fillvalue="")
        ]

    def _numbers(self, known: list[object]) -> Array:
        """An author's answer, which is read as it stands."""
        return np.array([x[0] for x in self._readings(known)])

    def _near(
        self, given: list[object], aim: Array, margin: Array | None = None
    ) -> NDArray[np.bool_]:
        """For each number, whether a reading of it lies within the margin."""
        margin = self._margin(aim) if margin is None else margin
        rows = zip(self._readings(given), aim, margin, strict=True)
        return np.array([np.isclose(x, y, 0, most).any() for x, y, most in rows])

    def _matches(self, given: list[object], aim: list[object], factor: int = 1) -> bool:
        if not self._symbolic:
            return all(self._near(given, self._numbers(aim)))
        pairs = zip(given, aim, strict=True)
        return all(
            answers.same_expression(x, y, factor, self._conditions) for x, y in pairs
        )


def _lists(*arrays: Array) -> list[list[float]]:
    return [[float(f"{x:.12g}") for x in array] for array in arrays]


def _flat(results: list[object]) -> Array:
    return np.concatenate([np.asarray(x, dtype=float).ravel() for x in results])


def _is_symbolic(answer: object) -> bool:
    if isinstance(answer, list | tuple):
        return any(isinstance(x, sp.Basic) and x.free_symbols for x in answer)
    return isinstance(answer, sp.Basic | sp.MatrixBase)


def _blank(answer: object) -> bool:
    if isinstance(answer, list | tuple):
        return all(map(_blank, answer))
    return answer is None or answer is ...
