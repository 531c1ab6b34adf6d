"""The printed book, as far as chapter 1."""

import re

import pytest
from pages import CACHE
from pypdf import PdfReader

from beyond_markowitz_book.cli import main
from beyond_markowitz_book.pdf import printing as pdf


@pytest.fixture(scope="module")
def printed(browser, tmp_path_factory):
    """The text of each page."""
    file = tmp_path_factory.mktemp("print") / "book.pdf"
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(pdf, "chromium", browser.new_context)
        assert main(["pdf", str(file), "--cache", str(CACHE), "--draft", "01"]) == 0
    return [" ".join(page.extract_text().split()) for page in PdfReader(file).pages]


def test_results_and_figures_are_numbered_and_solutions_are_open(printed):
    text = " ".join(printed)
    for expected in ("Theorem 1.1", "(1.3)", "Figure 1.5.", "Set half the derivative"):
        assert expected in text
    for screen_only in ("Show the code", "Not answered yet", "\\(", "Download"):
        assert screen_only not in text


def test_a_practice_problem_has_its_choices_and_later_its_solution(printed):
    chapter, _, solutions = " ".join(printed).partition("Solutions to the practice")
    title = "Is this portfolio"
    assert "No portfolio has that mean" in chapter.partition(title)[2][:600]
    assert title in solutions


def test_the_contents_give_the_page_on_which_a_section_starts(printed):
    found = re.search(r"(1\.\d\. Twelve industries) ?(\d+)", printed[1])
    assert found[1] in printed[int(found[2]) - 1]


def test_the_formulas_of_chapters_1_to_13_fit_on_one_page(printed):
    [page] = [
        text for text in printed if "Target risk" in text and "exists when" in text
    ]
    assert "Error of a difference" in page
