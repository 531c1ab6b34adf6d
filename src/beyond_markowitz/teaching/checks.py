"""Checks that hold a chapter to its word: on algebra, on the library, on prose."""

import re
from collections.abc import Mapping
from decimal import Decimal
from typing import TypeAlias

import numpy as np
import sympy as sp

from beyond_markowitz.inputs.errors import InputError
from beyond_markowitz.inputs.types import Matrix, Vector
from beyond_markowitz.teaching.output import show_note

Formula: TypeAlias = sp.Basic | sp.MatrixBase | float
Values: TypeAlias = Mapping[sp.Basic, Formula]

_QUOTED = re.compile(r"([-+]?\d*\.?\d+(?:e[-+]?\d+)?)\s*(%?)")
_LONGEST_LATEX = 700


class CheckError(AssertionError):
    """A claim that a chapter checks is false.

    Examples
    --------
    >>> bt.check_quoted(0.126, "12.5%")
    Traceback (most recent call last):
    beyond_markowitz.teaching.checks.CheckError: The text says 12.5%, but ...
    """


def vanishes(expression: sp.Basic) -> bool:
    """Whether SymPy can reduce an expression, or every entry of a matrix, to zero."""
    if isinstance(expression, sp.MatrixBase):
        return all(vanishes(entry) for entry in expression.flat())
    if isinstance(expression, sp.MatrixExpr):
        return bool(expression.doit().expand().doit().is_ZeroMatrix)
    if expression == 0 or sp.expand(sp.together(expression).as_numer_denom()[0]) == 0:
        return True
    factored = expression.replace(
        lambda part: part.is_Pow, lambda part: sp.factor(part.base) ** part.exp
    )
    return bool(sp.simplify(factored) == 0)


def _evaluated(side: sp.Basic, at: Values) -> sp.Basic:
    """Derivatives and integrals first, and then the substitutions, in their order."""
    return side.doit().subs(list(at.items())).doit()


def check_identity(
    claim: str,
    left: Formula,
    right: Formula,
    *,
    at: Values | None = None,
    shown: str | None = None,
) -> None:
    """Have SymPy confirm that ``left`` equals ``right``, and show the identity.

    Give derivatives, integrals and limits unevaluated, and the solution in ``at``: the
    reader then sees the problem's own condition, and the formula that satisfies it.
    An identity that is too long to read is confirmed, and not shown.

    Parameters
    ----------
    claim
        What the identity establishes, as plain text.
    left, right
        Expressions or matrices. A matrix may be compared with 0.
    at
        Substitutions, made in order after differentiating.
    shown
        LaTeX to show in place of the identity. Nothing checks it, so the chapters do
        without it.

    Raises
    ------
    CheckError
        If the difference does not reduce to zero.

    Examples
    --------
    >>> import sympy as sp
    >>> k, s, gamma = sp.symbols("kappa s gamma", positive=True)
    >>> utility = k * s - gamma * k**2 * s / 2
    >>> bt.check_identity("κ = 1/γ.", sp.Derivative(utility, k), 0, at={k: 1 / gamma})
    {...'SymPy confirms: κ = 1/γ.'}
    """
    left, right = sp.sympify(left, strict=True), sp.sympify(right, strict=True)
    at = at or {}
    if left == right and shown is None:
        raise InputError(
            f"Both sides are {left} as given, so there is nothing to show. Pass the "
            "condition unevaluated, with the solution in at=."
        )
    first, second = _evaluated(left, at), _evaluated(right, at)
    difference = first if second == 0 else first - second
    if any(x.has(sp.nan, sp.zoo) for x in (first, second)) or not (
        first == second or vanishes(difference)
    ):
        raise CheckError(
            f"SymPy cannot confirm: {claim} The two sides differ by {difference}."
        )
    show_note("right", "SymPy confirms:", claim, shown or _latex(left, right, at))


def _latex(left: Formula, right: Formula, at: Values) -> str:
    latex = f"{sp.latex(left)} = {sp.latex(right)}"
    if at:
        values = r",\quad ".join(f"{sp.latex(x)} = {sp.latex(at[x])}" for x in at)
        latex = rf"\begin{{gathered}}{latex} \\ \text{{at }} {values}\end{{gathered}}"
    return latex if len(latex) <= _LONGEST_LATEX else ""


def check_library(
    claim: str,
    formula: Formula,
    computed: float | Vector | Matrix,
    *,
    at: Values,
    rtol: float = 1e-9,
) -> None:
    """Evaluate a SymPy formula at numbers, and confirm that the library agrees.

    Parameters
    ----------
    claim
        What is being compared, as plain text.
    formula
        The expression or matrix that :func:`check_identity` confirmed.
    computed
        The library's number, or its array or Series.
    at
        A number for each symbol.
    rtol
        The largest difference allowed, relative to the largest entry.

    Examples
    --------
    >>> import sympy as sp
    >>> R, s, gamma = sp.symbols("R s gamma")
    >>> market = bm.datasets.engels("year")
    >>> numbers = {R: market.frontier.gmv_mean, s: market.frontier.slope, gamma: 2}
    >>> best = bm.mean_variance(market, 2)
    >>> bt.check_library("the mean.", R + s / gamma, best.mean, at=numbers)
    {...'The library agrees: the mean. Both give 0.125...'}
    """
    exact = {symbol: sp.Float(float(value), 30) for symbol, value in at.items()}
    value = sp.sympify(formula, strict=True).doit().subs(exact).evalf(20)
    if value.free_symbols:
        missing = ", ".join(sorted(map(str, value.free_symbols)))
        raise InputError(f"at gives no number for {missing}.")
    expected = np.array(value, dtype=complex).ravel()
    actual = np.asarray(computed, dtype=float).ravel()
    if expected.shape != actual.shape or not (
        np.isfinite(expected).all()
        and np.abs(expected - actual).max() <= rtol * np.abs(expected).max()
    ):
        raise CheckError(
            f"The formula and the library disagree: {claim} The formula gives "
            f"{np.real_if_close(expected)}, and the library {actual}."
        )
    numbers = ", ".join(f"{x:.6g}".replace("-", "−") for x in actual)
    both = f" Both give {numbers}." if len(actual) <= 4 else ""
    show_note("right", "The library agrees:", claim + both)


def check_quoted(value: float, quoted: str) -> None:
    """Confirm, silently, that ``value`` rounds to a number that the prose quotes.

    Examples
    --------
    >>> bt.check_quoted(0.12468, "12.5%")
    >>> bt.check_quoted(-1133.3, "−1,133")
    """
    match = _QUOTED.fullmatch(quoted.replace(",", "").replace("−", "-").strip())
    if not match:
        raise InputError(f"{quoted!r} is not a number such as '1.25' or '12.5%'.")
    printed, scaled = Decimal(match[1]), float(value) * (100 if match[2] else 1)
    half_unit = 0.5 * 10.0 ** int(printed.as_tuple().exponent)
    if not abs(scaled - float(printed)) <= half_unit * (1 + 1e-9):
        raise CheckError(
            f"The text says {quoted}, but the value is {scaled:.8g}{match[2]}."
        )
