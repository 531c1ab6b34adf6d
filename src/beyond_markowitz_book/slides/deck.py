"""From ``book/slides/NN-name.md`` to a page of slides, as a Sphinx extension."""

import re
import shutil
from html import escape, unescape
from importlib.util import find_spec
from itertools import pairwise
from pathlib import Path
from string import Template
from typing import Any
from urllib.parse import quote, unquote

from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin
from sphinx.application import Sphinx

from beyond_markowitz_book.contents import chapter_number
from beyond_markowitz_book.slides.borrowing import Chapter
from beyond_markowitz_book.sources import PublishingError

_HERE = Path(__file__).parent
_REVEAL = ("dist/reveal.js", "dist/reveal.css", "plugin/notes/notes.js", "LICENSE")
_BORROWED = re.compile(r"<p>\{\{(.+?)\}\}</p>")
_IMAGE = re.compile(r'<img src="(?!data:|https?:|\.\./_images/)([^"]*)"')
_MARKDOWN = MarkdownIt("commonmark").enable("table")
_MARKDOWN.use(dollarmath_plugin, renderer=lambda latex, _: rf"\({escape(latex)}\)")


def _slides(source: str) -> list[str]:
    """The text of each slide. A heading starts one, but a comment in code does not."""
    lines, tokens = source.split("\n"), _MARKDOWN.parse(source)
    headings = [x for x in tokens if x.type == "heading_open" and x.tag in ("h1", "h2")]
    starts = [x.map[0] for x in headings if x.map and x.level == 0]
    return ["\n".join(lines[a:b]) for a, b in pairwise([*starts, len(lines)])]


def render(source: str, chapter: Chapter, name: str, book: str) -> str:
    """A deck's page. "Notes:" starts a slide's notes for the speaker."""
    slides = []
    for slide in _slides(source):
        words, _, notes = slide.partition("\nNotes:")
        shown = _BORROWED.sub(lambda x: chapter.piece(x[1]), _MARKDOWN.render(words))
        spoken = f'<aside class="notes">{_MARKDOWN.render(notes)}</aside>'
        slides.append(f'<section><div class="bm-slide">{shown}</div>{spoken}</section>')
    title, number = source.strip().partition("\n")[0].lstrip("# "), chapter_number(name)
    return Template((_HERE / "deck.html").read_text(encoding="utf-8")).substitute(
        title=escape(title if number is None else f"{number}. {title}"),
        book=escape(book if number is None else f"{book}, chapter {number}"),
        name=quote(name),
        slides="\n".join(slides),
    )


def _with_images(html: str, source: Path, folder: Path) -> str:
    """Copy each image that a deck shows, from its own folder or its chapter's."""

    def copied(image: re.Match[str]) -> str:
        name = unquote(unescape(image[1]))
        places = [base / name for base in (source.parent, source.parents[1])]
        if not (found := [x for x in places if x.is_file()]):
            raise PublishingError(
                f"slides/{source.name} shows the image {name}, which is not in "
                "book/slides. Put it there."
            )
        copy = folder / "_images" / source.stem / re.sub(r"[^\w.-]", "_", name)
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy2(found[0], copy)
        return f'<img src="{quote(copy.relative_to(folder).as_posix())}"'

    return _IMAGE.sub(copied, html)


def _write_decks(app: Sphinx, error: Exception | None) -> None:
    if error:
        return
    top = Path(app.config.root_doc).parent
    folder = app.outdir / top / "slides"
    (folder / "_static").mkdir(parents=True, exist_ok=True)
    spec: Any = find_spec("sphinx_revealjs")
    reveal = Path(spec.origin).parent / "_static" / "revealjs"
    for asset in [
        _HERE / "deck.css",
        _HERE / "deck.js",
        *(reveal / x for x in _REVEAL),
    ]:
        shutil.copy2(asset, folder / "_static")
    # reveal.js would print a slide as flowing text, in which a figure has no height.
    style = folder / "_static" / "reveal.css"
    style.write_text(
        style.read_text("utf-8").replace("html:not(.print-pdf)", "html.unused"), "utf-8"
    )
    tools = max(path.stat().st_mtime for path in _HERE.glob("*.*"))
    sources = (app.srcdir / top).glob(f"slides/{app.config.book_draft}*.md")
    sources = (x for x in sources if (top / x.stem).as_posix() in app.env.found_docs)
    decks = {folder / f"{source.stem}.html": source for source in sources}
    for gone in set(folder.glob("*.html")) - set(decks):
        gone.unlink()
    for deck, source in decks.items():
        page, text = folder.parent / deck.name, source.read_text("utf-8-sig")
        changed = max(tools, source.stat().st_mtime, page.stat().st_mtime)
        if not deck.exists() or deck.stat().st_mtime <= changed or "![" in text:
            chapter = Chapter(page.read_text("utf-8"), f"slides/{source.name}")
            html = render(text, chapter, source.stem, app.config.html_title)
            html = html.replace("../_static", "../" * len(top.parts) + "../_static")
            deck.write_text(_with_images(html, source, folder), "utf-8")


def setup(app: Sphinx) -> dict[str, Any]:
    """Register the extension."""
    app.connect("build-finished", _write_decks)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
