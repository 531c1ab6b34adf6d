"""A practice problem's draws, and its box in a notebook."""

import pytest

import beyond_markowitz as bm
from beyond_markowitz import teaching as bt
from beyond_markowitz.teaching.problems import Practice

WORDS = {"hints": ["One.", "Two."], "solution": ["<b>Double $x$."]}


def doubling(dice):
    x = dice.step(0, 5)
    mistakes = {"That is the square.": x * x}
    return bt.Problem(f"Double {x}", 2 * x, mistakes=mistakes, decimals=0, **WORDS)


def test_a_draw_in_which_a_mistake_is_right_is_passed_over():
    defined = Practice("pr-double", "Doubling", doubling)
    assert {x.answer for x in defined.variants(count=3)} == {6, 8, 10}
    with pytest.raises(bm.InputError, match="only 3 fair variants"):
        defined.variants()


def test_in_a_notebook_it_draws_without_end_and_marks_each(shown):
    bt.practice("pr-double", "Doubling")(doubling)
    _, question, typed, _, buttons, verdict, helps, _ = shown[-1].children
    check, more, again = buttons.children
    for _ in range(10):
        x = int(question.value.split()[1])
        for text, words in (
            (x * x, "That is the square."),
            ("", "Not answered"),
            (2 * x, "Correct"),
        ):
            typed.value = str(text)
            check.click()
            assert words in verdict.value
        again.click()
    for words in "One.", "Two.", r"&lt;b&gt;Double \(x\).":
        assert words not in helps.value
        more.click()
        assert words in helps.value
    assert more.disabled


@pytest.mark.parametrize(
    ("statement", "answer", "options", "cause"),
    [
        ("It costs $5.", 1, WORDS, "dollar sign has no partner"),
        ("Which?", "c", WORDS | {"choices": ["a", "b"]}, "Choose one of"),
        ("How many?", 1, WORDS | {"hints": "One."}, "hints must be a list"),
    ],
)
def test_a_fault_in_a_definition_is_named(statement, answer, options, cause):
    with pytest.raises(bm.InputError, match=cause):
        bt.Problem(statement, answer, mistakes={}, **options)
