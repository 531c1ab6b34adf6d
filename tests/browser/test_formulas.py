"""Formulas that are typed on the page."""

import pytest
from pages import CHAPTERS
from playwright.sync_api import expect
from sympy.parsing import sympy_parser as parser
from typed_formulas import ON_THE_PAGE, SHARED
from visiting import verdicts, visit

from beyond_markowitz import teaching as bt

READING = (
    *parser.standard_transformations,
    parser.convert_xor,
    parser.implicit_multiplication,
)


@pytest.mark.parametrize(("options", "typed", "verdict"), SHARED)
def test_a_notebook_gives_the_shared_verdict(options, typed, verdict, capsys):
    bt.Exercise(hint="No.", **options).check(
        parser.parse_expr(typed, transformations=READING)
    )
    assert f"'text/plain': {verdict!r}" in capsys.readouterr().out


def test_the_page_gives_them_too_and_names_what_it_cannot_read(new_page, monkeypatch):
    cases = [(options, [typed]) for options, typed, _ in SHARED + ON_THE_PAGE]
    told = verdicts(page := new_page(), cases, monkeypatch)
    assert told == [verdict for *_, verdict in SHARED + ON_THE_PAGE]
    assert page.locator("img").count() == 0


def test_a_formula_is_typeset_as_it_is_typed_and_remembered(new_page, site):
    page = visit(new_page(offline=True), (site / f"{CHAPTERS[19].stem}.html").as_uri())
    form = page.locator("[data-exercise=ex-20-half-life]")
    form.get_by_label("Days").press_sequentially("ln(1/2)/ln(p)")
    expect(form.locator(".bm-echo mjx-mfrac").first).to_be_visible()
    page.keyboard.press("Enter")
    page.reload()
    expect(form.get_by_role("status")).to_contain_text("Correct.")
    form.get_by_label("Days").fill(r"\(\href{x}{y}\)")
    expect(form.locator(".bm-echo")).to_contain_text("with no")
    assert form.locator("mjx-container, a").count() == 0
