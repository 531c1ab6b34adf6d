"""What the sheets' tests give to junk, to near misses and to other right answers."""

import sys
import warnings
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
import sympy as sp
from sheet_runs import HIDDEN, cells_of, share, shares

from beyond_markowitz_book.course import marking
from beyond_markowitz_book.course.sheet_numbers import SHEETS

NOT_NUMBERS = [[], [[]], np.array([]), {}, None, ..., np.nan, np.inf, True, "0.05", 1j]
GUESSES = [0, 1, -1, 0.05, 0.25, 0.5, 2, 3, 4]


@pytest.fixture(scope="module", params=SHEETS, ids=lambda draw: draw.__name__)
def problems(request):
    """For three keys, each problem's kind, model answer, marker and visible test."""
    found = []
    for key in ("spring", "a", "b"):
        cells = cells_of(request.param, key)
        names = shares(cells)[1]
        for cell in (x for x in cells if x.id.startswith("test_")):
            name = cell.id.removeprefix("test_")

            def marked(answer, cell=cell, names=names, name=name):
                return share(cell, names | {name: answer})

            def shown(answer, cell=cell, names=names, name=name):
                exec(cell.source.split(HIDDEN)[0], names | {name: answer})

            kind = cell.source.partition("(")[0].removeprefix("check_")
            found.append((kind, names[name], marked, shown))
    return found


def of_kind(problems, kind):
    return [rest for found, *rest in problems if found == kind]


def test_junk_earns_nothing_and_the_visible_test_refuses_it(problems):
    for _, _, marked, shown in problems:
        for junk in NOT_NUMBERS:
            for answer in (junk, lambda *_, junk=junk: junk):
                assert marked(answer) == 0, junk
                with pytest.raises(AssertionError, match="Give"):
                    shown(answer)


def test_a_constant_earns_nothing(problems):
    for kind, right, marked, _ in problems:
        for x in GUESSES:
            if kind == "numbers":
                assert np.size(right) == 1 or marked([x] * np.size(right)) == 0
            else:
                assert marked(sp.sympify(x)) == marked(lambda *_, x=x: x) == 0


def test_each_right_number_earns_its_share(problems):
    for answer, marked, shown in of_kind(problems, "numbers"):
        right = np.array(answer, dtype=float)
        each = np.vectorize(lambda f, x: f(x), otypes=[object])
        for change in (float, sp.Float, Fraction, lambda x: float(f"{x:.4g}")):
            assert marked(each(change, right).tolist()) == 1
        assert marked(right) == 1
        assert marked(-right) == marked(100 * right) == marked(right / 100) == 0
        with pytest.raises(AssertionError, match="shape"):
            shown([right, right])
        if not right.ndim:
            assert marked(1.004 * right) == marked(0.996 * right) == 0
            continue
        assert marked(pd.Series(right)) == marked(tuple(right)) == 1
        assert marked(right[1:]) == marked(right[0]) == 0
        for place, x in enumerate(right):
            near = x + (0.004 * x if len(right) < 4 else 0.004 * abs(right).max())
            for entry in (near, None, np.nan, "?"):
                given = [*right[:place], entry, *right[place + 1 :]]
                assert marked(given) == pytest.approx(1 - 1 / len(right), abs=0.002)


def test_a_function_earns_a_share_for_each_case_and_may_warn(problems, capsys):
    for right, marked, shown in of_kind(problems, "function"):
        calls = []

        def noisy(*given, right=right, calls=calls):
            calls.append(right(*given))
            warnings.warn("A warning.", stacklevel=1)
            print("Half way.", file=sys.stderr)
            return np.asarray(calls[-1]).tolist()

        with warnings.catch_warnings(action="error"):
            assert marked(noisy) == 1
        assert capsys.readouterr().err == ""
        example, *cases = calls
        for last in (2 * cases[-1], None, ZeroDivisionError):
            results = iter([example, *cases[:-1], last])

            def slips(*_, results=results):
                return 1 / 0 if (x := next(results)) is ZeroDivisionError else x

            assert marked(slips) == pytest.approx(1 - 1 / len(cases), abs=0.002)
        for wrong in (np.negative, lambda x: 1.004 * x, lambda x: [x, x]):
            assert marked(lambda *x, f=right, wrong=wrong: wrong(f(*x))) == 0
        assert marked(lambda *_, x=cases[0]: x) == 0
        with pytest.raises(AssertionError, match="shape"):
            shown(lambda *x, f=right: [f(*x)])


def test_a_formula_may_be_rewritten_and_an_unknown_symbol_is_named(problems):
    for right, marked, shown in of_kind(problems, "formula"):
        for spell in (str, lambda x: sp.pretty(x, use_unicode=True)):
            theirs = {x: sp.Symbol(spell(x)) for x in right.free_symbols}
            assert marked(right.xreplace(theirs)) == 1
        assert marked(right.evalf(6)) == marked(sp.together(right)) == 1
        for wrong in (-right, 1.004 * right, sp.I * right, sp.nan, str(right), [right]):
            assert marked(wrong) == 0
        for symbol in right.free_symbols:
            assert marked(right.subs(symbol, 2)) == 0
            with pytest.raises(AssertionError, match="zeta is unknown"):
                shown(right.subs(symbol, sp.Symbol("zeta")))


def test_a_guess_that_hits_a_zero_or_a_round_number_earns_nothing():
    assert marking.mark_numbers([1, 0, 0], [0.4, 0.6, 0], marks=3) == 0
    assert marking.mark_numbers([0.4, 0.5, 0], [0.4, 0.6, 0], marks=3) == 2
    assert marking.mark_numbers([3, 3], [3, 0.01], marks=3) == 0
    assert marking.mark_numbers([0.1234, 0.1234], [0.1234, 0.2], marks=3) == 1.5
