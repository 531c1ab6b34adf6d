"""Every page of the built site, as a reader's browser meets it."""

import re

import pytest
from pages import CHAPTERS, PAGES, stem
from visiting import PHONE, serious_findings, visit

# For each control in turn, whether any of its values changes the picture.
MOVE_CONTROLS = """(figure) => {
  const picture = figure.querySelector(".bm-moving");
  return [...figure.querySelectorAll("input, select")].map((field) => {
    const isSlider = field.type === "range";
    const key = isSlider ? "valueAsNumber" : "selectedIndex";
    const start = field[key], seen = new Set();
    const count = isSlider ? +field.max + 1 : field.length;
    for (const position of [...Array(count).keys(), start]) {
      field[key] = position;
      field.dispatchEvent(new Event("input"));
      seen.add(picture.innerHTML);
    }
    return seen.size > 1;
  });
}"""
# Each form's verdicts on a wrong answer and, for numbers, on its checker's right one.
ANSWER_FORMS = """(forms) => forms.map((form) => [1e3, 0].map((error) => {
  const {expected, letters} = JSON.parse(atob(form.dataset.key));
  if (letters && !error) return "✓";
  form.querySelectorAll("input").forEach((field, place) => {
    field.value = letters ? letters.map((x) => x.names[0]).join("+") + "+7"
      : expected[0][place] * (1 + error) + error;
  });
  form.requestSubmit();
  const verdict = form.querySelector(".bm-verdict").textContent;
  return verdict.includes("“") && letters ? verdict : verdict[0];
}).join(""))"""
# Formulas that reach beyond the page, or are cut off with no sign of it.
CUT_OFF = """async () => {
  document.querySelectorAll("details").forEach((fold) => (fold.open = true));
  document.querySelectorAll(".toggle-hidden")
    .forEach((x) => x.classList.remove("toggle-hidden"));
  await new Promise((done) => setTimeout(done, 300));
  for (const _ of [1, 2, 3]) await new Promise(requestAnimationFrame);
  return [...document.querySelectorAll("article mjx-math")].filter((maths) => {
    const holder = maths.closest("div, p, li, td").getBoundingClientRect();
    const edge = Math.min(holder.right, innerWidth);
    const beyond = maths.getBoundingClientRect().right - edge;
    return beyond > 4 && !maths.closest(".bm-scrolls, table");
  }).map((maths) => maths.parentNode.textContent);
}"""
PROSE = """() => {
  const article = document.querySelector("article").cloneNode(true);
  const other = "pre, code, script, style, svg, mjx-container, .bm-table";
  article.querySelectorAll(other).forEach((element) => element.remove());
  return article.textContent;
}"""
TOO_WIDE = """() => [...document.querySelectorAll("div.math mjx-container[display]")]
  .filter((maths) => maths.scrollWidth > maths.clientWidth + 2)
  .map((maths) => maths.closest("[id]").id)"""
RAW_MARKUP = r":::|```|\$\$|\$\\|\{(?:eq|prf:\w+|ref)\}|\\[(\[]|\\[a-z]{2,}|\]\(|\w\*\*"


@pytest.mark.parametrize("path", PAGES, ids=stem)
def test_a_page_is_whole_and_every_control_moves_its_figure(path, new_page, address):
    page = visit(new_page(), f"{address}{path.stem}.html")
    assert page.locator("mjx-merror, mjx-mtext[style*='color: red']").count() == 0
    assert page.locator("article .math:not(:has(mjx-container))").count() == 0
    assert re.findall(f".{{0,30}}(?:{RAW_MARKUP}).{{0,30}}", page.evaluate(PROSE)) == []

    assert page.evaluate(TOO_WIDE) == []

    figures = page.locator(".live-figure").all()
    assert len(figures) >= 2 * (path in CHAPTERS)
    for figure in figures:
        assert all(figure.evaluate(MOVE_CONTROLS)), figure.text_content()[-300:]

    forms = page.locator(".answer-box")
    assert forms.count() >= 3 * (path in CHAPTERS)
    assert set(forms.evaluate_all(ANSWER_FORMS)) <= {"✗✓"}
    assert (
        "Exercise(" not in page.locator("article").text_content() or path.stem == "api"
    )

    assert page.locator(".bm-formula").count() >= (path in CHAPTERS)
    assert page.locator(".practice-box.bm-ready").count() >= 4 * (path in CHAPTERS)

    page.set_viewport_size(PHONE)
    assert page.evaluate(CUT_OFF) == []
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]


@pytest.mark.parametrize("scheme", ["light", "dark"])
@pytest.mark.parametrize("name", ["index", "01-markowitz", "notation"])
def test_axe_finds_nothing_serious(name, scheme, new_page, address):
    page = visit(new_page(color_scheme=scheme), f"{address}{name}.html")
    assert serious_findings(page) == []


def test_no_page_is_over_one_and_a_half_megabytes(site):
    assert max(path.stat().st_size for path in site.glob("*.html")) < 1.5e6


def test_a_slider_works_by_keyboard_from_a_file(new_page, site):
    url = (site / "01-markowitz.html").as_uri()
    page = visit(new_page(offline=True), url)
    figure = page.locator(".live-figure").last
    before = figure.locator(".bm-readout").inner_text()
    figure.get_by_label("Risk aversion").press("ArrowRight")
    assert figure.locator(".bm-readout").inner_text() != before
    assert page.url == url


def test_without_a_script_a_figure_shows_its_default_state(new_page, address):
    page = new_page(java_script_enabled=False)
    page.goto(f"{address}index.html")
    figure = page.locator(".live-figure").first
    assert figure.locator(".bm-moving").is_visible()
    assert not figure.locator("input").first.is_visible()


def test_the_phone_menu_opens(new_page, address):
    page = visit(new_page(viewport=PHONE, has_touch=True), f"{address}index.html")
    page.locator(".primary-toggle:visible").first.tap()
    page.locator("dialog[open]").get_by_role("link", name="Notation").tap()
    page.wait_for_url("**/notation.html")
    assert "Notation" in page.title()


def test_on_a_phone_the_first_panel_and_the_controls_show_together(new_page, address):
    page = visit(new_page(viewport=PHONE), f"{address}index.html")
    figure = page.locator(".live-figure").first
    figure.evaluate("x => x.scrollIntoView({block: 'start', behavior: 'instant'})")
    panel = figure.locator(".bm-picture svg").first.bounding_box()
    controls = figure.locator(".bm-controls").bounding_box()
    assert panel["y"] + panel["height"] <= controls["y"]
    assert controls["y"] + controls["height"] <= PHONE["height"] + 1


def test_a_chapter_offers_its_notebook(new_page, address, site):
    page = visit(new_page(), f"{address}{CHAPTERS[0].stem}.html")
    with page.expect_download() as download:
        page.get_by_text("Download this page as a notebook").click()
    assert download.value.path().read_bytes() == CHAPTERS[0].read_bytes()
    for path in CHAPTERS:
        html = (site / f"{path.stem}.html").read_text(encoding="utf-8")
        assert f'href="_sources/{path.name}" download' in html
        assert (site / "_sources" / path.name).read_bytes() == path.read_bytes()
