"""Chromium, the built site, and a page that records what goes wrong on it."""

import os
import threading
from contextlib import ExitStack
from urllib.parse import urlsplit

import pytest
from pages import CACHE, ROOT

from beyond_markowitz_book.pdf.browser import chromium
from beyond_markowitz_book.site.build import build_site
from beyond_markowitz_book.site.server import loopback_server
from beyond_markowitz_book.sources import PublishingError


@pytest.fixture(scope="module")
def browser():
    """One for each module, because a thread can run only one Playwright at a time."""
    with ExitStack() as stack:
        try:
            started = stack.enter_context(chromium())
        except PublishingError as error:
            if os.environ.get("REQUIRE_BROWSER"):
                raise
            pytest.skip(str(error))
        yield started


@pytest.fixture(scope="session")
def _built_site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("host") / "courses" / "book"

    def build():
        if not folder.exists():
            build_site(ROOT, folder, CACHE)
        return folder

    return build


@pytest.fixture(scope="module")
def site(browser, _built_site):
    """The site's folder. It is built once, and only if there is a browser to see it."""
    return _built_site()


@pytest.fixture(scope="module")
def address(site):
    """The site's address, under a sub-path as a university's host would have it."""
    with loopback_server(site.parents[1], 0) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/courses/book/"
        server.shutdown()


@pytest.fixture
def new_page(browser):
    """Opens pages. A script error, a lost file or another host fails the test."""
    faults = []

    def elsewhere(url):
        return urlsplit(url).hostname not in (None, "127.0.0.1")

    def refuse(route):
        faults.append(f"asked for {route.request.url}")
        route.abort()

    with ExitStack() as stack:

        def open_page(strict=True, **options):
            page = stack.enter_context(browser.new_context(**options)).new_page()
            page.set_default_timeout(60_000)
            page.route(elsewhere, refuse)
            if strict:
                page.on("pageerror", lambda error: faults.append(str(error)))
                page.on("response", lambda x: x.status < 400 or faults.append(x.url))
            return page

        yield open_page
    assert faults == []
