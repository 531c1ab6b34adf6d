"""The key by which the page marks a formula: its values at a few points."""

import math
import re
from collections.abc import Mapping, Sequence

import sympy as sp

from beyond_markowitz.teaching.answers import POINTS, entries, spelling, trial_points

# What formula.js can evaluate, besides sums, products and powers.
_FUNCTIONS = (sp.exp, sp.log, sp.Abs, sp.Min, sp.Max, sp.sin, sp.cos, sp.tan)


def formula_key(
    formula: object,
    mistakes: Mapping[str, object],
    conditions: Sequence[sp.Basic],
    slips: Mapping[int, str],
    hint: str,
) -> dict[str, object]:
    """The key, or an empty one if the answer is not one that a reader could type."""
    target = entries(formula).doit()
    wrong = {advice: entries(x).doit() for advice, x in mistakes.items()}
    others = set().union(*(x.free_symbols for x in wrong.values()))
    points = trial_points(target, others, conditions)
    calls = target.atoms(sp.Function)
    if len(points) < POINTS or not all(isinstance(x, _FUNCTIONS) for x in calls):
        return {}

    def values(answer: sp.Matrix) -> list[list[float | None]]:
        return [[_real(x.xreplace(point)) for point in points] for x in answer]

    return {
        "letters": [
            {
                "names": _names(symbol),
                "tex": sp.latex(symbol),
                "values": [float(point[symbol]) for point in points],
            }
            for symbol in points[0]
        ],
        "expected": values(target),
        "mistakes": [[advice, values(x)] for advice, x in wrong.items()],
        "slips": list(slips.items()),
        "hint": hint,
    }


def _real(number: sp.Expr) -> float | None:
    value = complex(number.evalf(30))
    return value.real if value.imag == 0 and math.isfinite(value.real) else None


def _names(symbol: sp.Symbol) -> list[str]:
    r"""The ways to type it, the plainest first: sigma_1 and σ₁, or z_bar for \bar z."""
    name = re.sub(r"\\(?:mathrm|text)", "", symbol.name)
    name = re.sub(r"\\(bar|tilde|hat)[ {]*\\?([^\W_]+)\}?", r"\2_\1", name)
    name = re.sub(r"\^\{?\*\}?", "_star", name)
    name = re.sub(r"[^\w]", "", name).replace("lamda", "lambda")
    return list(dict.fromkeys([name, spelling(sp.Symbol(name))]))
