"""Printing the book to PDF with Chromium."""

import io
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from beyond_markowitz_book.contents import title
from beyond_markowitz_book.pdf.binding import bound_book
from beyond_markowitz_book.pdf.browser import chromium
from beyond_markowitz_book.site.build import run_sphinx
from beyond_markowitz_book.sources import PublishingError, whole_file

# Paper cannot scroll, so what is wider than the page is made smaller.
_TYPESET = """async () => {
  await MathJax.startup.promise;
  await document.fonts.ready;
  const boxes = [...document.querySelectorAll("mjx-container[display], table")];
  const scales = boxes.map((box) => box.matches("table")
    ? box.parentElement.clientWidth / box.offsetWidth
    : box.clientWidth / box.scrollWidth);
  boxes.forEach((box, n) => { if (scales[n] < 1) box.style.zoom = 0.98 * scales[n]; });
}"""
_NUMBER_CONTENTS = """(pages) => {
  for (const entry of document.querySelectorAll("nav a")) {
    entry.lastChild.textContent = pages[entry.hash.slice(1)];
  }
}"""


def build_pdf(root: Path, target: Path, cache: Path, draft: str = "") -> None:
    """Write the book to ``target``. What is missing is reported before any work."""
    if missing := [name for name in ("playwright", "pypdf") if not find_spec(name)]:
        raise PublishingError(
            f"The PDF needs {' and '.join(missing)}. Install with: "
            f"python -m pip install {' '.join(missing)}"
        )
    with chromium() as browser:
        site = run_sphinx(root, cache, draft)
        print("Printing the pages.", flush=True)
        document = site.with_name("print.html")
        document.write_text(bound_book(site, title(root)), encoding="utf-8")
        content = _printed(browser.new_page(), document)
    target.parent.mkdir(parents=True, exist_ok=True)
    with whole_file(target.resolve()) as partial:
        partial.write_bytes(content)


def _printed(page: Any, document: Path) -> bytes:
    """Print twice: the first copy tells the contents where each section starts."""
    from pypdf import PdfReader

    options = {"prefer_css_page_size": True, "print_background": True}
    page.emulate_media(media="print")
    page.goto(document.as_uri(), timeout=0)
    page.evaluate(_TYPESET)
    proof = PdfReader(io.BytesIO(page.pdf(**options)))
    starts = {
        name.lstrip("/"): (proof.get_destination_page_number(place) or 0) + 1
        for name, place in proof.named_destinations.items()
    }
    page.evaluate(_NUMBER_CONTENTS, starts)
    return page.pdf(**options, outline=True, tagged=True)
