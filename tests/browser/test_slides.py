"""The decks, opened from a file with no network, as in a lecture room."""

import io

import pytest
from pages import CHAPTERS, stem
from playwright.sync_api import expect
from pypdf import PdfReader
from slide_faults import SCREEN, open_deck, slide_faults


@pytest.fixture
def deck(new_page, site):
    def open_(path=CHAPTERS[0], query=""):
        url = (site / "slides" / f"{path.stem}.html").as_uri() + query
        return open_deck(new_page(viewport=SCREEN, offline=True), url)

    return open_


@pytest.mark.parametrize("path", CHAPTERS, ids=stem)
def test_no_slide_overflows_and_the_chapter_links_to_the_deck(path, deck, site):
    assert slide_faults(deck(path)) == []
    chapter = (site / f"{path.stem}.html").read_text(encoding="utf-8")
    assert f'href="slides/{path.stem}.html"' in chapter


def show_first(page, selector):
    """Go to the first slide that has this, and return the slide's number."""
    return page.locator(selector).first.evaluate(
        """(x) => {
          const number = Reveal.getSlides().indexOf(x.closest("section"));
          Reveal.slide(number);
          return number;
        }"""
    )


def test_a_slide_with_too_much_on_it_is_found(deck):
    page = deck()
    number = show_first(page, ".bm-slide li")
    page.evaluate("document.querySelector('li').append('More words. '.repeat(200))")
    assert slide_faults(page) == [f"Slide {number + 1}: overflows"]


def test_a_clicker_turns_the_slide_and_leaves_the_controls_alone(deck):
    page = deck()
    state = "[...document.querySelectorAll('input')].map(x => [x.value, x.checked])"
    for control in "[type=radio]", "[type=range]":
        for key, step in {
            "ArrowRight": 1,
            "Space": 1,
            "PageDown": 1,
            "ArrowLeft": -1,
        }.items():
            number = show_first(page, control)
            page.locator(f".present {control}").first.click()
            before = page.evaluate(state)
            page.keyboard.press(key)
            assert page.evaluate("Reveal.getIndices().h") == number + step
            assert page.evaluate(state) == before
    show_first(page, "[type=range]")
    before = page.locator(".present .bm-readout").inner_text()
    page.keyboard.press("+")
    assert page.locator(".present .bm-readout").inner_text() != before


def test_the_projector_follows_the_speakers_window(deck):
    page = deck()
    show_first(page, "[type=range]")
    with page.expect_popup() as opened:
        page.keyboard.press("s")
    speaker = opened.value.frame_locator("#current-slide iframe")
    readouts = [x.locator(".present .bm-readout") for x in (page, speaker)]
    for mover, follower in (speaker, 0), (page, 1):
        slider = mover.locator(".present .bm-playing [type=range]").first
        slider.press("End" if mover is page else "Home")
        moved = readouts[1 - follower].text_content()
        expect(readouts[follower]).to_have_text(moved)


@pytest.mark.parametrize("query", ["", "?print-pdf", "?print-pdf#/3", "#/3?print-pdf"])
def test_a_deck_prints_a_slide_to_a_page_with_its_figures(deck, query):
    page = deck(query=query)
    if query.startswith("?"):
        page.wait_for_selector(".pdf-page")
    pages = PdfReader(io.BytesIO(page.pdf(prefer_css_page_size=True))).pages
    assert len(pages) == page.locator(".bm-slide").count()
    assert "Takeaways" in pages[-1].extract_text()
    page.emulate_media(media="print")
    for picture in page.locator(".bm-picture").all():
        assert picture.bounding_box()["height"] > 200
