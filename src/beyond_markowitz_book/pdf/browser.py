"""Finding and starting a Chromium, which prints the book and tests its pages."""

import shutil
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from typing import Any

from beyond_markowitz_book.sources import PublishingError

_COMMANDS = ("chromium", "chromium-browser", "google-chrome")


def _choices() -> list[dict[str, Any]]:
    """One on the path, or else Playwright's own, or else Chrome or Edge."""
    paths = filter(None, map(shutil.which, _COMMANDS))
    found = [{"executable_path": path} for path in paths]
    return [*found, {}, {"channel": "chrome"}, {"channel": "msedge"}]


@contextmanager
def chromium() -> Iterator[Any]:
    """A headless browser, which is closed afterwards."""
    try:
        from playwright.sync_api import Error, sync_playwright
    except ImportError:
        raise PublishingError(
            "Playwright is missing. Install it with: python -m pip install playwright"
        ) from None

    with sync_playwright() as playwright:
        for choice in _choices():
            with suppress(Error):
                browser = playwright.chromium.launch(**choice)
                break
        else:
            raise PublishingError(
                "Chromium is missing. Install Chromium, Chrome or Edge (on Debian: "
                "apt-get install chromium), or run: python -m playwright install "
                "chromium"
            )
        with closing(browser):
            yield browser
