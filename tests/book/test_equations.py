"""Each printed formula, read from the Markdown, holds on numbers found without it."""

import re

import pytest
from equations.arithmetic import wrong_sums
from equations.printed import (
    DISPLAY,
    EXAMPLE,
    FORMULAS,
    definitions,
    fates,
    judge,
    still_true,
)
from equations.worlds import CASES
from pages import CHAPTERS, stem, text_of

each_chapter = pytest.mark.parametrize("path", CHAPTERS, ids=stem)


@pytest.mark.parametrize("formula", FORMULAS, ids=str)
def test_a_printed_formula_holds(formula):
    if formula.label in definitions(formula.chapter):
        assert not CASES[formula.label], "It has worlds, so it needs no exemption."
        return
    for part, tokens in enumerate(formula.statements):
        judge(formula, part, tokens)


@each_chapter
def test_every_display_before_the_exercises_has_a_label(path):
    prose = text_of(path, "markdown").partition("\n## Exercises")[0]
    prose = EXAMPLE.sub("", prose)
    displays = DISPLAY.findall(prose)
    assert [latex for latex, label in displays if not label] == []
    assert len(re.findall(r"\$\$", prose)) == 2 * len(displays)


@each_chapter
def test_few_formulas_are_exempt_and_flipped_signs_are_noticed(path):
    formulas = [x for x in FORMULAS if x.chapter == path.name[:2]]
    exempt = definitions(path.name[:2])
    assert len(exempt) <= 2
    assert set(exempt) <= {x.label for x in formulas}
    missed = {
        x.label: mutant
        for x in formulas
        for fate, mutant in fates(x)
        if fate == "missed" and x.label not in exempt
    }
    assert missed.keys() == still_true(path.name[:2]).keys(), missed


@each_chapter
def test_the_sums_in_the_worked_examples_are_right(path):
    assert wrong_sums("".join(EXAMPLE.findall(text_of(path, "markdown")))) == []


def test_a_wrong_sum_is_found():
    right = r"$\kappa = 0.15/1.16 = 0.129$ and $2 \times 3\% = 6\%$"
    assert wrong_sums(right) == []
    assert len(wrong_sums(right.replace("129", "132").replace("6\\", "9\\"))) == 2
