"""JupyterLite in Chromium, with an interpreter that has no scientific packages."""

import json
import os
import threading

import pytest
from packaging.requirements import Requirement
from pages import CACHE, CHAPTERS, ROOT
from playwright.sync_api import expect

from beyond_markowitz_book.notebooks import wheels
from beyond_markowitz_book.site.build import build_site
from beyond_markowitz_book.site.server import loopback_server

PYODIDE = ROOT / "_build" / "pyodide"


@pytest.fixture
def pyodide():
    if not PYODIDE.is_dir():
        stop = pytest.fail if os.environ.get("REQUIRE_BROWSER") else pytest.skip
        stop("Pyodide's interpreter is missing. Run: bash .ci/fetch-pyodide")
    return PYODIDE


def test_the_browser_can_get_each_package_at_a_version_that_will_do(pyodide):
    lock = json.loads((pyodide / "pyodide-lock.json").read_text("utf-8"))["packages"]
    for need in map(Requirement, wheels.library_requirements()):
        wanted = not need.marker or need.marker.evaluate({"sys_platform": "emscripten"})
        if wanted and need.name not in wheels.NOT_IN_PYODIDE:
            assert lock[need.name]["version"] in need.specifier, need


def test_a_chapter_opens_and_its_kernel_finds_our_wheels(new_page, pyodide, tmp_path):
    build_site(ROOT, tmp_path / "book", CACHE, "01", pyodide)
    with loopback_server(tmp_path, 0) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        page = new_page(strict=False, viewport={"width": 1200, "height": 2400})
        page.set_default_timeout(300_000)  # A busy machine takes a minute to start it.
        page.goto(f"http://127.0.0.1:{server.server_port}/book/{CHAPTERS[0].stem}.html")
        page.get_by_role("link", name="Run it in your browser").click()
        page.get_by_text("Python (Pyodide) | Idle").wait_for()

        def run_all():
            page.get_by_role("menuitem", name="Run", exact=True).click()
            page.locator(".lm-Menu").get_by_text("Run All Cells", exact=True).click()

        # Run All goes on past the cells that need NumPy, to one added at the end.
        page.locator(".jp-Notebook-footer").dispatch_event("click")
        page.locator(".jp-CodeCell.jp-mod-active .cm-content").fill(
            "import importlib.metadata as m, ipywidgets\n"
            "ipywidgets.Button(description='has ' + m.version('beyond-markowitz'))"
        )
        run_all()
        page.get_by_role("button", name="has 0.").wait_for(state="attached")
        notebook = page.locator(".jp-Notebook")
        expect(notebook).to_contain_text("This browser could not load")
        expect(notebook).to_contain_text("Skipped: this cell needs")
        expect(notebook).to_contain_text("Theorem")
        assert ":::" not in "".join(page.locator(".myst").all_text_contents())
        server.shutdown()


def test_from_a_file_the_link_says_to_use_serve(new_page, site):
    page = new_page(offline=True)
    page.goto((site / f"{CHAPTERS[0].stem}.html").as_uri())
    expect(page.locator(".bm-download")).to_contain_text("beyond-markowitz serve")
    assert page.locator("a.bm-run").count() == 0
    page = new_page(strict=False, offline=True)
    for name in "index.html", "lab/index.html":
        page.goto((site / "lite" / name).as_uri())
        expect(page.get_by_role("alert")).to_contain_text("beyond-markowitz serve")


def test_with_no_connection_it_says_what_it_needs(browser, address):
    with browser.new_context() as context:
        context.route(lambda url: not url.startswith(address), lambda x: x.abort())
        page = context.new_page()
        page.goto(f"{address}lite/lab/index.html")
        expect(page.get_by_text("Python could not be fetched")).to_be_visible(
            timeout=60_000
        )
