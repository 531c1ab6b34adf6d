"""What a reader is told for each kind of answer."""

import numpy as np
import pandas as pd
import pytest
import sympy as sp
from typed_answers import TYPED

import beyond_markowitz as bm
from beyond_markowitz import teaching as bt


@pytest.fixture
def verdict(shown):
    def check(exercise, answer):
        exercise.check(answer)
        assert exercise.solved == (shown[-1]["text/plain"] == "Correct.")
        return shown[-1]["text/plain"]

    return check


@pytest.mark.parametrize(
    ("answer", "told"),
    [
        (0.2, "Correct."),
        (sp.Rational(1, 5), "Correct."),
        (..., "Not answered yet."),
        (None, "Not answered yet."),
        (0.04, "That is a variance."),
        (-0.2, "check the sign"),
        (20, "Write a percentage as 0.05"),
        (0.21, "Use the root."),
        (np.nan, "Use the root."),
        ("20%", "Correct."),
        ("0,2", "Correct."),
        ("1/5", "Correct."),
        ("a fifth", "not a number"),
        ("1/0", "not a number"),
        ([0.2, 0.2], "has 2 numbers"),
    ],
)
def test_a_number(verdict, answer, told):
    mistakes = {"That is a variance.": 0.04}
    risk = bt.Exercise(0.2, hint="Use the root.", mistakes=mistakes)
    assert told in verdict(risk, answer)


def test_a_question_of_yes_or_no_takes_true_and_false(verdict):
    positive = bt.Exercise(lambda x: x > 0, inputs=[(1,), (-1,)], hint="No.")
    assert verdict(positive, lambda x: np.sign(x) == 1) == "Correct."
    assert verdict(positive, lambda x: True) == "Not yet. No."


@pytest.mark.parametrize(("options", "typed", "told"), TYPED, ids=repr)
def test_what_is_typed_is_judged_at_the_stated_precision(verdict, options, typed, told):
    assert verdict(bt.Exercise(hint="No.", **options), typed) == told


@pytest.mark.parametrize(
    "junk",
    [True, np.True_, [], {}, {1}, 1j, np.inf, [[1, 1]], sp.Symbol("x"), object, "1 0"],
    ids=repr,
)
def test_junk_does_not_pass_for_one(verdict, junk):
    assert verdict(bt.Exercise(1.0, hint="No."), junk) != "Correct."


def test_a_table_in_another_shape_is_refused(verdict):
    table = np.arange(6.0).reshape(2, 3)
    exercise = bt.Exercise(table, hint="No.")
    assert verdict(exercise, table) == verdict(exercise, table.ravel()) == "Correct."
    assert "shape is (3, 2)" in verdict(exercise, table.reshape(3, 2))


@pytest.mark.parametrize(
    "precision",
    [
        {"decimals": 2, "atol": 0},
        {"decimals": 2, "significant": 2},
        {"decimals": -1},
        {"decimals": 0.5},
        {"significant": 0},
    ],
)
def test_an_author_gives_one_whole_precision(precision):
    with pytest.raises(bm.InputError, match=r"decimals|significant"):
        bt.Exercise(1.0, hint="No.", **precision)


def test_a_function_that_changes_its_argument_spoils_no_later_try(verdict):
    def in_place(x):
        x *= 2
        return x

    double = bt.Exercise(lambda x: 2 * x, inputs=[(np.ones(2),)], hint="Twice.")
    assert verdict(double, in_place) == verdict(double, in_place) == "Correct."


@pytest.mark.parametrize("name", ["sigma_1", "sigma1", "σ_1", "σ₁", r"\sigma_{1}"])
def test_a_symbol_may_be_spelt_in_greek(verdict, name):
    square = bt.Exercise(sp.Symbol("sigma_1") ** 2, hint="No.")
    assert verdict(square, sp.Symbol(name) ** 2) == "Correct."
    assert verdict(square, sp.Symbol("σ_2") ** 2) == "Not yet. No."


def test_weights_are_matched_by_name(verdict):
    weights = bt.Exercise(pd.Series({"A": 0.8, "B": 0.2}), hint="No.")
    assert verdict(weights, {"B": 0.2, "A": 0.8}) == "Correct."
    assert verdict(weights, {"B": 0.8, "A": 0.2}) == "Not yet. No."


def test_an_expression_may_take_any_form_and_the_readers_own_symbols(verdict):
    ours, theirs = sp.Symbol("x", positive=True), sp.Symbol("x")
    square = bt.Exercise((ours + 1) ** 2 / 2, hint="Expand.")
    assert verdict(square, 0.5 * theirs**2 + theirs + 0.5) == "Correct."
    assert verdict(square, theirs**2) == "Not yet. Expand."


def test_a_function_is_tried_on_every_input_and_its_errors_are_reported(verdict):
    double = bt.Exercise(lambda x: 2 * x, inputs=[(2,), (3,)], hint="Twice.")
    assert verdict(double, lambda x: x + x) == "Correct."
    assert verdict(double, lambda x: x * x) == "Not yet. Twice."
    assert "Not answered" in verdict(double, lambda x: ...)
    assert "ZeroDivisionError" in verdict(double, lambda x: x / 0)
    assert "without calling it" in verdict(double, 4)


def test_an_author_cannot_list_the_right_answer_as_a_mistake():
    with pytest.raises(bm.InputError, match="passes as the right answer"):
        bt.Exercise(1.0, hint="No.", mistakes={"Too much.": 1.001})


@pytest.mark.parametrize(
    ("right", "typed"), [(1133.0, "1,133"), (1.133, "1,133"), (-1133.5, "−€1,133.5")]
)
def test_a_comma_may_mark_decimals_or_thousands(verdict, right, typed):
    assert verdict(bt.Exercise(right, hint="No."), typed) == "Correct."


def test_every_right_form_of_an_expression_passes_and_near_misses_do_not(verdict):
    V, z, s, kappa = sp.symbols("V z s kappa", positive=True)
    rule = bt.Exercise(sp.sqrt(2 * V / (z**2 - s)), hint="No.")
    root = sp.sqrt(V) / sp.sqrt(z**2 - s)
    for form in (
        np.sqrt(2) * root,
        2**0.5 * (V * (z**2 - s)) ** 0.5 / (z**2 - s),
        sp.Eq(kappa, sp.sqrt(2) * root),
        [sp.sqrt(2) * root],
        [{kappa: sp.sqrt(2) * root}],
    ):
        assert verdict(rule, form) == "Correct."
    for form in (1.414 * root, sp.sqrt(2 * V / (z**2 + s))):
        assert verdict(rule, form) == "Not yet. No."
    assert verdict(rule, root * kappa) == "Not yet. No."
    assert "sign" in verdict(rule, -sp.sqrt(2) * root)
    x = sp.Symbol("x", real=True)
    assert verdict(bt.Exercise(abs(x), hint="No."), x) == "Not yet. No."


def test_several_expressions_may_come_as_a_list_or_a_matrix(verdict):
    x = sp.Symbol("x")
    pair = bt.Exercise([x, 1 - x], hint="No.")
    assert verdict(pair, sp.Matrix([x, 1 - x])) == "Correct."
    assert verdict(pair, (1 - x, x)) == "Not yet. No."
    assert "needs 2" in verdict(pair, x)


def test_choices_and_labels_stay_text(shown, monkeypatch):
    monkeypatch.setenv("BEYOND_MARKOWITZ_SITE", "beyond_markowitz_book.site.outputs")
    bt.show_choices({"<i>": "<u>", "No.": "Because."}, answer="No.")
    bt.Exercise(pd.Series({"<i>": 1.0}), hint="<u>").check(...)
    assert len(shown) == 2
    for output in shown:
        assert "&lt;i&gt;" in output["text/html"]
        assert "<i>" not in output["text/html"]
        assert "<u>" not in output["text/html"]
    with pytest.raises(bm.InputError, match="Choose one of"):
        bt.show_choices({"Yes.": "So.", "No.": "So."}, answer="Maybe.")
