"""Taking an answer in whatever form it comes: typed, computed or symbolic."""

import re
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
import sympy as sp

from beyond_markowitz.inputs.errors import InputError
from beyond_markowitz.inputs.labelled import asset_vector, floats
from beyond_markowitz.inputs.types import Array
from beyond_markowitz.teaching.checks import vanishes

# The site's numbers.js reads typed numbers by the same rules.
_DECIMAL = r"(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?"
_NUMBER = re.compile(rf"([-+]?{_DECIMAL})(?:/({_DECIMAL}))?(%?)", re.ASCII)
_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}([, ]\d{3})+(\.\d*)?", re.ASCII)
_UNITS = {"million": "millions?|mn?", "year": "years?", "month": "months?"}
POINTS = 8


def unit_pattern(label: str) -> str:
    """What may follow a number: the unit that its field's label names, if any."""
    return f"({'|'.join(x for unit, x in _UNITS.items() if unit in label.lower())})$"


def _typed(text: str, unit: str, percent: bool) -> list[float]:
    """The readings of text such as 12.5%, 0,125 or 1/8. With % there is only one."""
    plain = re.sub(r"[\s€$£]+", " ", re.sub("[−–—]", "-", text.lower()))
    # A gap between digits stays, and is right only between thousands.
    plain = re.sub(unit, "", re.sub(r"([\d.,] (?=[\d.,]))| ", r"\1", plain))
    spellings = [plain.replace(",", ".")]
    if _THOUSANDS.fullmatch(plain):
        spellings.append(re.sub("[, ]", "", plain))
    readings = [
        float(found[1]) / float(found[2] or 1) / scale
        for found in map(_NUMBER.fullmatch, spellings)
        if found and float(found[2] or 1)
        for scale in ([100] if found[3] else [1, 100] if percent else [1])
    ]
    if not readings:
        raise InputError(f"“{text}” is not a number. Write one such as 0.125 or 12.5%.")
    return readings


def in_order(answer: object, wanted: object) -> list[object]:
    """The answer's entries, as many as wanted and, for named assets, in that order."""
    if isinstance(answer, pd.Series) and isinstance(answer.index, pd.RangeIndex):
        answer = answer.to_numpy()
    if isinstance(wanted, pd.Series) and isinstance(answer, pd.Series | Mapping):
        named = pd.Series(answer, dtype=object)
        places = pd.Series(range(len(named)), named.index)
        order = asset_vector("Your answer", places, wanted.index)
        answer = named.to_numpy()[order.astype(int)]
    given, target = (np.asarray(x, dtype=object).squeeze() for x in (answer, wanted))
    if given.size != target.size:
        raise InputError(
            f"Your answer has {given.size} numbers, and needs {target.size}."
        )
    if given.ndim > 1 and given.shape != target.shape:
        raise InputError(f"Your answer's shape is {given.shape}, not {target.shape}.")
    return list(given.flat)


def readings(entry: object, unit: str, percent: bool, yes_no: bool) -> Array:
    """Each number that one entry may mean: in ``percent``, 12.5 may be 0.125."""
    if entry is ...:
        raise InputError("Fill in every number.")
    if isinstance(entry, str):
        return np.array(_typed(entry, unit, percent))
    if isinstance(entry, bool | np.bool_):
        if not yes_no:
            raise InputError(f"{entry} is not a number.")
        entry = float(entry)
    if isinstance(entry, sp.Expr) and entry.is_number:
        entry = float(entry)
    return floats("Your answer", entry).item() / np.array([1, 100] if percent else [1])


def spelling(symbol: sp.Basic) -> str:
    r"""One name for sigma_1, \sigma_1, σ1 and σ₁."""
    plain = sp.Symbol(re.sub(r"[\\{}]", "", str(symbol)))
    return str(sp.pretty(plain, use_unicode=True))


def is_abstract(answer: object) -> bool:
    """Whether it is a formula in whole matrices, which has no entries to evaluate."""
    return isinstance(answer, sp.MatrixExpr) and not isinstance(answer, sp.MatrixBase)


def same_expression(
    answer: object, wanted: object, factor: int = 1, conditions: Sequence[sp.Basic] = ()
) -> bool:
    """Whether two expressions agree wherever ``factor * wanted`` is a real number.

    They are compared at random points, so that any rearrangement passes, and so does
    1.41421356… for √2. The reader's symbols stand for ours of the same names.
    """
    if is_abstract(wanted):
        return vanishes(sp.sympify(answer, strict=True) - factor * sp.sympify(wanted))
    given, target = entries(answer), factor * entries(wanted)
    if len(given) != len(target):
        raise InputError(
            f"Your answer has {len(given)} parts, and needs {len(target)}."
        )
    ours = {name(x): x for name in (spelling, str) for x in target.free_symbols}
    given = given.xreplace(
        {x: ours.get(str(x), ours.get(spelling(x), x)) for x in given.free_symbols}
    ).doit()
    points = trial_points(target, given.free_symbols, conditions)
    for point in points:
        value = target.xreplace(point).doit().evalf(30)
        gaps = (given.xreplace(point).doit().evalf(30) - value).applyfunc(abs)
        slack = 1e-9 * max(value.applyfunc(abs)) + 1e-20
        if not all(gap.is_comparable and gap <= slack for gap in gaps):
            return False
    return len(points) == POINTS or vanishes(given - target)


def trial_points(
    target: sp.Matrix, others: set[sp.Symbol], conditions: Sequence[sp.Basic]
) -> list[dict[sp.Symbol, sp.Rational]]:
    """Up to ``POINTS`` points that meet the conditions and make ``target`` real."""
    symbols = others.union(*(x.free_symbols for x in (target, *conditions)))
    rng, found = np.random.default_rng(0), []
    for _ in range(200 * POINTS):
        point = {symbol: _draw(symbol, rng) for symbol in sorted(symbols, key=str)}
        if all(condition.xreplace(point) for condition in conditions):
            value = target.xreplace(point).doit().evalf(30)
            if all(x.is_number and x.is_real for x in value):
                found.append(point)
        if len(found) == POINTS:
            break
    return found


def entries(answer: object) -> sp.Matrix:
    """A column of expressions, from one, several, an equation or ``solve``'s result."""
    if isinstance(answer, str | bool | np.bool_ | None):
        raise InputError("Give a SymPy expression, not text in quotes, None or True.")
    if isinstance(answer, Mapping):
        answer = list(answer.values())
    if isinstance(answer, list | tuple | np.ndarray | sp.MatrixBase | sp.FiniteSet):
        return sp.Matrix([x for part in answer for x in entries(part)])
    expression = sp.sympify(answer, strict=True)
    return sp.Matrix([expression.rhs if isinstance(expression, sp.Eq) else expression])


def _draw(symbol: sp.Symbol, rng: np.random.Generator) -> sp.Rational:
    """A value that keeps to what is assumed of the symbol."""
    size = rng.integers(2, 30) if symbol.is_integer else 10 ** rng.uniform(-1, 1)
    signs = [1] * (not symbol.is_nonpositive) + [-1] * (not symbol.is_nonnegative)
    return sp.Rational(f"{rng.choice(signs) * size:.6f}")
