"""Answering on the page: the forms, the predictions, and what the browser remembers."""

import json

import pytest
from pages import CHAPTERS
from typed_answers import TYPED
from visiting import PHONE, serious_findings, verdicts, visit

STORE = "beyond-markowitz-progress"


@pytest.fixture
def chapter(new_page, site):
    def open_(before="", **options):
        page = new_page(offline=True, **options)
        page.add_init_script(before)
        return visit(page, (site / f"{CHAPTERS[0].stem}.html").as_uri())

    return open_


def answer(page, mean, risk):
    form = page.locator(".answer-box").first
    form.get_by_label("Mean").fill(mean)
    page.keyboard.press("Tab")
    page.keyboard.press("ControlOrMeta+a")
    page.keyboard.type(risk)
    page.keyboard.press("Enter")
    return form.get_by_role("status").inner_text()[2:].strip()


def test_the_form_says_what_the_notebooks_checker_says(new_page, monkeypatch):
    told = verdicts(page := new_page(), [case[:2] for case in TYPED], monkeypatch)
    assert told == [verdict for _, _, verdict in TYPED]
    assert page.locator("img").count() == 0


def test_each_box_is_marked_until_it_is_edited(chapter):
    page = chapter(viewport=PHONE)
    form = page.locator(".answer-box").first

    def marks():
        return [x.get_attribute("aria-invalid") for x in form.locator("input").all()]

    assert "Look again at “Standard deviation”" in answer(page, "8%", "23%")
    assert marks() == ["false", "true"]
    assert answer(page, "8%", "20%") == "Correct."
    page.keyboard.type("1")
    assert marks() == ["false", None]
    assert form.get_by_role("status").inner_text() == ""
    assert form.locator("input").first.evaluate(
        "(x) => ((x.value = x.placeholder), x.scrollWidth <= x.clientWidth)"
    )


def test_another_tab_keeps_up_and_a_prediction_comes_back(new_page, address):
    page = visit(new_page(), f"{address}{CHAPTERS[0].stem}.html")
    other = visit(page.context.new_page(), page.url)
    page.locator(".bm-question").first.get_by_role("radio").last.check()
    answer(page, "8%", "20%")
    other.locator(".answer-box .bm-right").wait_for()
    assert "1 of" in other.locator(".bm-progress").first.text_content()
    page.reload()
    for tab in (page, other):
        assert tab.locator(".bm-question").first.get_by_role("radio").last.is_checked()


def test_what_was_solved_comes_back_and_shows_in_the_contents(chapter, site):
    page = chapter()
    answer(page, "8%", "20%")
    page.reload()
    count = page.locator(".answer-box").count()
    assert "Correct" in page.locator(".answer-box").first.inner_text()
    assert page.evaluate(f"JSON.parse(localStorage['{STORE}']).version") == 1
    page.goto((site / "index.html").as_uri())
    badge = page.locator("#the-chapters .bm-progress").inner_text()
    assert badge == f"✓ 1 of {count} forms solved"


@pytest.mark.parametrize(
    "before",
    [
        f"""Storage.prototype.setItem = (key) => {{
          if (key === '{STORE}') throw new Error('full');
        }}""",
        f"""const get = Storage.prototype.getItem;
        Storage.prototype.getItem = function (key) {{
          if (key === '{STORE}') throw new Error('denied');
          return get.call(this, key);
        }}""",
        f"localStorage['{STORE}'] = 'not JSON'",
    ],
    ids=["full", "denied", "damaged"],
)
def test_forms_work_whatever_the_storage_does(chapter, before):
    assert answer(chapter(before), "8%", "20%") == "Correct."


def test_forms_work_with_no_storage_at_all(chapter):
    # The theme's own scripts throw then, so errors do not fail this test.
    gone = (
        "Object.defineProperty(window, 'localStorage', {get() { throw new Error() }})"
    )
    assert answer(chapter(gone, strict=False), "8%", "20%") == "Correct."


def test_progress_of_a_later_version_is_left_alone(chapter):
    later = json.dumps({"version": 2, "other": 1})
    page = chapter(f"localStorage['{STORE}'] = '{later}'")
    assert answer(page, "8%", "20%") == "Correct."
    assert page.evaluate(f"localStorage['{STORE}']") == later


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_on_a_phone_verdicts_and_reasons_show_and_pass_axe(chapter, scheme):
    page = chapter(viewport=PHONE, has_touch=True, color_scheme=scheme)
    wrong, right = page.locator(".bm-question").all()[:2]
    assert wrong.locator(".bm-reason:visible").count() == 0
    for question, verdict in ((wrong, "Not quite"), (right, "Yes")):
        question.get_by_role("radio").first.tap()
        assert verdict in question.locator(".bm-reason:visible").inner_text()
    for risk in ("25%", "20%"):
        answer(page, "8%", risk)
        assert serious_findings(page, ".answer-box, .bm-question") == []
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
