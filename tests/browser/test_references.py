"""What a reference shows in place, and where the site's links lead."""

import re

import pytest
from links import dead_links
from pages import CACHE, CHAPTERS, ROOT
from playwright.sync_api import expect
from visiting import PHONE, serious_findings, visit

from beyond_markowitz_book.cli import main

GUIDE = (ROOT / "book" / "teaching-guide.md").read_text("utf-8")


@pytest.fixture
def chapter(new_page, site):
    url = (site / f"{CHAPTERS[6].stem}.html").as_uri()
    return lambda **options: visit(new_page(offline=True, **options), url)


def test_pointing_shows_an_equation_a_theorem_and_a_term(chapter):
    page = chapter()
    card = page.locator(".bm-preview")
    for link, words in {
        "[href='#equation-eq-07-implied']": "(7.2)",
        "[href='#thm-07-implied']": "The minimum-VaR portfolio is the choice",
        "[href^='glossary.html#minimum-var']": "Chapter",
        "[href^='04-'][href*='#thm-']": "Theorem 4.",
    }.items():
        page.locator(f"article a{link}:visible").first.hover()
        expect(card).to_contain_text(words)
    expect(card.locator("mjx-container").first).to_be_visible()
    assert serious_findings(page, ".bm-preview") == []
    page.mouse.move(0, 0)
    expect(card).to_be_hidden()


def test_the_keyboard_shows_it_and_escape_hides_it(chapter):
    page = chapter()
    page.keyboard.press("Tab")
    page.locator("a[href='#thm-07-implied']:visible").first.focus()
    expect(page.locator(".bm-preview")).to_contain_text("Theorem 7.1")
    page.keyboard.press("Escape")
    expect(page.locator(".bm-preview")).to_be_hidden()


def test_a_first_tap_shows_it_on_the_screen_and_does_not_leave(chapter):
    page = chapter(viewport=PHONE, has_touch=True)
    page.locator("article a[href^='glossary.html#']").first.tap()
    card = page.locator(".bm-preview")
    expect(card).to_be_visible()
    box = card.bounding_box()
    assert 0 <= box["x"] <= PHONE["width"] - box["width"]
    card.get_by_role("link").tap()
    page.wait_for_url("**/glossary.html#*")


def test_a_call_leads_to_its_entry_and_that_to_its_source_and_section(chapter):
    page = chapter()
    page.locator("p a.bm-api", has_text="bm.implied_risk_aversion").first.click()
    entry = page.locator("dl:has(> dt:target)")
    assert entry.locator(".bm-derived a").get_attribute("href").startswith("07-")
    entry.get_by_role("link", name="[source]").click()
    expect(page.locator(":target")).to_contain_text("def implied_risk_aversion")


def test_a_solution_opens_from_its_title(chapter):
    solution = chapter().locator("div.solution").first
    solution.locator(".admonition-title a").first.click()
    expect(solution).not_to_have_class(re.compile("toggle-hidden"))


def test_search_puts_a_functions_entry_first(new_page, site, address):
    for top in address, f"{site.as_uri()}/":
        page = new_page()
        page.goto(f"{top}search.html?q=bm.min_value_at_risk")
        first = page.locator("ul.search li").first
        expect(first).to_contain_text("beyond_markowitz.min_value_at_risk")
        expect(page.locator(".search-summary")).to_contain_text("finished")
        assert "Download this page" not in page.locator("ul.search").inner_text()


def test_no_link_of_the_site_is_dead(site):
    assert dead_links(site) == []


def test_nor_of_the_shortest_course_whose_chapters_keep_their_numbers(site, tmp_path):
    course = re.search(r"--chapters ([\d,-]+)", GUIDE)[1]
    assert (
        main(["build", str(tmp_path), "--chapters", course, "--cache", str(CACHE)]) == 0
    )
    assert dead_links(tmp_path) == []
    numbers = re.compile(r'class="(?:eqno|caption-number|section-number)">(.*?)<')
    for page in tmp_path.glob("[0-9]*.html"):
        ours, whole = (
            x.read_text("utf-8").partition("<article")[2]
            for x in (page, site / page.name)
        )
        assert numbers.findall(ours.partition("</article")[0]) == numbers.findall(
            whole.partition("</article")[0]
        )
    assert list(tmp_path.rglob("05-*")) == []
    assert "05-" not in (tmp_path / "practice" / "index.js").read_text("utf-8")
