"""The sums in a worked example: steps with only numbers on both sides."""

import itertools
import re

from equations.algebra import STANDARD, keyed
from equations.reading import UnreadableError, evaluate
from equations.tokens import statements

_FORMULA = re.compile(r"\$\$(.*?)\$\$|\$(.*?)\$", re.DOTALL)
_VALUES = keyed({k: x for k, x in STANDARD.items() if k != "pi"} | {"§": 0.01})


def _value(tokens):
    try:
        found = evaluate(tokens, _VALUES)
    except (UnreadableError, TypeError):
        return None
    return found if isinstance(found, int | float) else None


def _last_place(tokens):
    printed = re.fullmatch(r"-?\d+\.(\d+)(§?)|-?\d+(§)", "".join(tokens))
    if not printed:
        return 0
    return 10.0 ** -len(printed[1] or "") * (0.01 if printed[2] or printed[3] else 1)


def wrong_sums(text):
    """Each step that is off by more than the rounding of its numbers explains."""
    wrong = []
    for formula in _FORMULA.finditer(text):
        latex = (formula[1] or formula[2]).replace(r"\%", "§").replace("{,}", "")
        for statement in statements(latex):
            parts = itertools.groupby(statement, lambda x: x in ("=", r"\approx"))
            sides = [tuple(side) for is_sign, side in parts if not is_sign]
            for left, right in itertools.pairwise(sides):
                first, second = _value(left), _value(right)
                if first is None or second is None:
                    continue
                margin = max(_last_place(left), _last_place(right), 3e-3 * abs(second))
                if abs(first - second) > margin + 1e-12:
                    wrong.append(
                        f"{''.join(left)} is {first:.5g}, not {''.join(right)}"
                    )
    return wrong
