"""What the test cells call. Each sheet holds a copy, and so needs no import of ours."""

import contextlib
import io
import warnings
from collections.abc import Callable, Mapping, Sequence

import numpy as np
import sympy as sp
from numpy.typing import ArrayLike, NDArray


def _quietly(function: Callable[..., object], *arguments: object) -> object:
    """The function's result. nbgrader gives no marks to a cell that shows a warning."""
    with (
        warnings.catch_warnings(action="ignore"),
        contextlib.redirect_stderr(io.StringIO()),
    ):
        return function(*arguments)


def _real(entry: object) -> float:
    """The entry as a real number, or NaN."""
    if not isinstance(entry, str | bool | np.bool_):
        with contextlib.suppress(TypeError, ValueError):
            number = complex(entry)  # type: ignore[call-overload]
            if abs(number.imag) <= 1e-12 * abs(number.real):
                return float(number.real)
    return np.nan


def _spelling(name: str) -> str:
    """One spelling for alpha and α."""
    plain = name.translate(str.maketrans("", "", "\\{}"))
    return str(sp.pretty(sp.Symbol(plain), use_unicode=True))


def _numbers(answer: object, shape: tuple[int, ...]) -> NDArray[np.float64]:
    entries = np.array(answer, dtype=object)
    wanted = f"{shape[0]} numbers in a flat list" if shape else "one number"
    assert entries.shape == shape, (
        f"Give {wanted}. Yours has the shape {entries.shape}."
    )
    numbers = np.array([_real(entry) for entry in entries.flat])
    assert np.isfinite(numbers).any(), f"Give {wanted}, not {answer!r}."
    return numbers


def check_numbers(answer: object, shape: tuple[int, ...]) -> None:
    """Raise unless the answer is numbers in this shape."""
    _numbers(answer, shape)


def check_function(
    answer: object, arguments: Sequence[object], shape: tuple[int, ...]
) -> None:
    """Raise unless the answer is a function that returns numbers in this shape."""
    assert callable(answer), "Give a function."
    _numbers(_quietly(answer, *arguments), shape)


def check_formula(answer: object, names: Sequence[str]) -> None:
    """Raise unless the answer is an expression with no symbols but these."""
    is_one = isinstance(answer, sp.Expr) and not answer.is_Matrix
    assert is_one, "Give one SymPy expression."
    known = set(map(_spelling, names))
    for symbol in sorted(map(str, sp.sympify(answer).free_symbols)):
        assert _spelling(symbol) in known, (
            f"{symbol} is unknown. Use {', '.join(names)}."
        )


def _right(
    found: ArrayLike, expected: ArrayLike, atol: float = 1e-6
) -> NDArray[np.bool_]:
    return np.isclose(found, np.ravel(expected), rtol=2e-3, atol=atol)


def mark_numbers(
    answer: object, expected: ArrayLike, marks: int, atol: float = 1e-6
) -> float:
    """A share for each right number. Zeros alone, or a constant, earn nothing."""
    found = _numbers(answer, np.shape(expected))
    right = _right(found, expected, atol)
    is_round = float(f"{found[0]:.2g}") == found[0]
    guessed = all(found == found[0]) and (len(found) > 2 or is_round)
    lucky = guessed or not any(right & (np.abs(np.ravel(expected)) > atol))
    return 0.0 if lucky and not all(right) else round(marks * float(right.mean()), 2)


def mark_function(
    answer: Callable[..., object],
    cases: Sequence[tuple[Sequence[object], ArrayLike]],
    marks: int,
) -> float:
    """A share for each right case. One result for all the cases earns nothing."""
    right, results = 0, []
    for arguments, expected in cases:
        with contextlib.suppress(Exception):
            found = _numbers(_quietly(answer, *arguments), np.shape(expected))
            right += all(_right(found, expected))
            results.append(tuple(found))
    constant = results == results[:1] * len(cases)
    share = 0 if constant and right < len(cases) else right / len(cases)
    return round(float(marks * share), 2)


def mark_formula(
    answer: sp.Expr, cases: Sequence[tuple[Mapping[str, float], float]], marks: int
) -> float:
    """All the marks or none: a formula that is right at one point is so by luck."""

    def value(at: Mapping[str, float]) -> object:
        values = {_spelling(name): number for name, number in at.items()}
        point = {x: values[_spelling(str(x))] for x in answer.free_symbols}
        return answer.doit().subs(point).evalf()

    found = [_real(_quietly(value, at)) for at, _ in cases]
    return float(marks * all(_right(found, [result for _, result in cases])))
