"""Practice problems and the review page, from a disk and with no network."""

import json

import pytest
from pages import CHAPTERS
from playwright.sync_api import expect
from visiting import PHONE, serious_findings, visit

from beyond_markowitz_book.course.problems import problems_of

STORE, SEVEN = "beyond-markowitz-progress", CHAPTERS[6]
IMPLIED = problems_of(SEVEN)[0]
# As the release before the review page wrote it.
OLD = {
    "version": 1,
    "pages": {SEVEN.stem: {"total": 4, "solved": {"ex-07-sure": ["2%", "0.36%"]}}},
}


@pytest.fixture
def open_(new_page, site):
    def opened(name, page=None, **options):
        page = page or new_page(offline=True, **options)
        return visit(page, (site / f"{name}.html").as_uri())

    return opened


def press(where, name):
    where.get_by_role("button", name=name, exact=True).click()


def answer(box, text):
    box.get_by_label("Your answer").fill(text)
    press(box, "Check")
    return box.get_by_role("status").inner_text()[2:].strip()


def stored(page):
    return json.loads(page.evaluate(f"localStorage['{STORE}']"))


def load(page, content):
    file = {
        "name": "<b>.json",
        "mimeType": "application/json",
        "buffer": content.encode(),
    }
    page.locator("input[type=file]").set_input_files(file)
    return page.locator("#review-file [role=status]")


def test_a_mistake_is_named_and_then_come_hints_and_the_solution(open_):
    box, problem = open_(SEVEN.stem).locator(f"#{IMPLIED.label}"), IMPLIED.variants()[0]
    for advice, wrong in problem.mistakes.items():
        assert answer(box, f"{wrong:.1f}") == f"Not yet. {advice}"
    for count in 1, 2:
        press(box, "Hint")
        assert box.locator(".bm-help p").count() == count
    press(box, "Solution")
    expect(box.locator(".bm-help li mjx-container").first).to_be_visible()
    assert answer(box, f"{problem.answer:.1f}") == "Correct."
    press(box, "New numbers")
    assert (
        box.locator(".bm-help").inner_text()
        == box.get_by_role("status").inner_text()
        == ""
    )


def test_no_variant_repeats_until_all_are_seen_even_across_a_reload(open_):
    page, seen = open_(SEVEN.stem), []
    deal = """(box, count) => Array.from({length: count}, () => {
      box.querySelector("form button:last-child").click();
      return box.querySelector(".bm-statement").textContent;
    })"""
    for count in 20, 19:
        seen += page.locator(f"#{IMPLIED.label}").evaluate(deal, count)
        open_(SEVEN.stem, page)
    assert len(set(seen)) == 39
    assert (
        len(stored(page)["pages"][SEVEN.stem]["practised"][IMPLIED.label]["seen"]) == 40
    )
    assert page.locator(f"#{IMPLIED.label}").evaluate(deal, 1) != seen[-1:]


def test_a_missed_problem_comes_first_and_links_to_its_section(open_):
    page = open_(SEVEN.stem)
    answer(page.locator(f"#{IMPLIED.label}"), "999")
    open_("practice", page)
    page.get_by_label("1. Markowitz").check()
    press(page, "Start a mixed set")
    expect(page.locator(".practice-box")).to_have_count(6)
    names = page.locator(".practice-box").evaluate_all("all => all.map(x => x.id)")
    assert names[0] == IMPLIED.label
    assert {x[3:5] for x in names} == {"01", "07"}
    expect(page.locator(".bm-statement mjx-container").first).to_be_visible()
    page.locator(".bm-standing").get_by_role("link").click()
    expect(page.locator(f":target #{IMPLIED.label}")).to_be_visible()


def test_old_progress_opens_and_travels_in_a_file(open_):
    page = open_("practice")
    page.evaluate(f"x => localStorage['{STORE}'] = x", json.dumps(OLD))
    open_(SEVEN.stem, page)
    expect(page.locator("[data-exercise=ex-07-sure]")).to_contain_text("Correct.")
    answer(page.locator(f"#{IMPLIED.label}"), "999")
    open_("practice", page)
    with page.expect_download() as saved:
        press(page, "Save to a file")

    other = open_("practice")
    mine = {"version": 1, "pages": {SEVEN.stem: {"solved": {"ex-07-by-hand": ["30"]}}}}
    expect(load(other, json.dumps(mine))).to_contain_text("Added")
    load(other, saved.value.path().read_text("utf-8"))
    expect(other.locator(".bm-standing")).to_contain_text(
        "1 missed, 2 exercises solved"
    )
    other.on("dialog", lambda dialog: dialog.accept())
    press(other, "Clear")
    assert stored(other)["pages"] == {}


def test_a_broken_or_foreign_file_is_refused_and_nothing_is_lost(open_):
    page = open_("practice")
    expect(load(page, json.dumps(OLD))).to_contain_text("Added")
    before = stored(page)
    for content, cause in {
        "": "is empty",
        json.dumps(OLD)[:40]: "cut short",
        "[1, 2]": "not a progress file",
        json.dumps(OLD | {"version": 2}): "later edition",
        json.dumps(OLD | {"format": "other"}): "not a progress file",
        '{"version": 1, "pages": {"a": {}, "b": {"solved": 1}}}': "“b” is damaged",
        '{"version": 1, "pages": {"__proto__": {}}}': "is damaged",
    }.items():
        expect(load(page, content)).to_contain_text(cause)
        assert stored(page) == before
    assert page.locator("#review-file b").count() == 0


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_on_a_phone_the_review_fits_and_passes_axe(open_, scheme):
    page = open_("practice", viewport=PHONE, has_touch=True, color_scheme=scheme)
    press(page, "All")
    press(page, "Start a mixed set")
    press(page.locator(".practice-box").first, "Hint")
    page.evaluate("bm.typesetting")
    assert serious_findings(page) == []
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
