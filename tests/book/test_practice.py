"""Each practice problem, drawn 200 times and solved from its printed statement."""

import re
from collections import Counter

import nbformat
import pytest
from equations.arithmetic import wrong_sums
from pages import CHAPTERS, is_folded, stem
from practice import answer_to, printed_numbers

from beyond_markowitz.teaching.practising import checker_of
from beyond_markowitz.teaching.problems import as_html
from beyond_markowitz_book.course.problems import problems_of

each_chapter = pytest.mark.parametrize("path", CHAPTERS, ids=stem)
UNTIDY = re.compile(
    r"\d{9}|\de[-+]\d|\b(?:nan|inf)\b|[-+−] ?[-−]\d|[-−]0(?:\.0+)?(?![\d.])"
    r"|(?<![\d.,])1 (?:year|month|day|asset|stock)s|np\.float"
)


def as_typed(problem, number):
    return format(number, f".{problem.decimals}{'%' if problem.percent else 'f'}")


def assert_well_written(problem):
    texts = [problem.question, *problem.hints, *problem.solution]
    assert UNTIDY.findall(" | ".join([*texts, *problem.mistakes])) == [], texts
    assert all(as_html(x) for x in texts)
    assert "$" not in "".join([*problem.mistakes, *problem.choices])
    assert problem.mistakes
    assert len(problem.hints) >= 2


def assert_marked_rightly(problem, found):
    checker = checker_of(problem)
    assert found == pytest.approx(problem.answer, abs=problem.margin / 6), problem
    assert checker._verdict(as_typed(problem, found)) == ("right", "")
    for advice, wrong in problem.mistakes.items():
        typed = as_typed(problem, wrong)
        assert checker._verdict(typed) == ("wrong", advice), problem
        assert checker._verdict(typed.rstrip("%"))[0] == "wrong", problem
    assert abs(problem.answer) > 2 * problem.margin, f"Zero would pass: {problem}"
    shown = printed_numbers(" ".join(problem.solution))
    assert any(abs(x - problem.answer) <= problem.margin for x in shown), problem


@each_chapter
def test_a_chapter_has_four_problems_that_do_not_call_the_library(path):
    cells = [x for x in nbformat.read(path, 4).cells if "@bt.practice(" in x.source]
    problems = problems_of(path)
    labels = {x.label for x in problems if x.label.startswith(f"pr-{path.name[:2]}-")}
    assert len(labels) == len(cells) >= 4
    assert all(is_folded(x) and "bm." not in x.source for x in cells)
    assert any(x.variants(count=1)[0].choices for x in problems), "Ask for a judgement."


@each_chapter
def test_every_draw_is_well_posed_and_agrees_with_the_library(path):
    for defined in problems_of(path):
        drawn = defined.variants(count=200)
        for problem in drawn:
            assert_well_written(problem)
            found = answer_to(defined.label, problem.statement)
            if problem.choices:
                assert found == problem.answer, problem
            else:
                assert_marked_rightly(problem, found)
        for problem in drawn[:40]:
            assert wrong_sums(" ".join(problem.solution)) == []
        answers = Counter(
            x.answer if x.choices else as_typed(x, x.answer) for x in drawn
        )
        most = 150 if drawn[0].choices else 50
        assert answers.most_common(1)[0][1] <= most, f"{defined.label} can be guessed."
