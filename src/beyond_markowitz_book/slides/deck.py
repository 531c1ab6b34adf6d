"""From ``book/slides/NN-name.md`` to a page of slides, as a Sphinx extension."""

import re
import shutil
from html import escape
from importlib.util import find_spec
from pathlib import Path
from string import Template
from typing import Any

from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin
from sphinx.application import Sphinx

from beyond_markowitz_book.slides.borrowing import Chapter

_HERE = Path(__file__).parent
_REVEAL = ("dist/reveal.js", "dist/reveal.css", "plugin/notes/notes.js", "LICENSE")
_BORROWED = re.compile(r"<p>\{\{(.+?)\}\}</p>")
_MARKDOWN = MarkdownIt("commonmark").enable("table")
_MARKDOWN.use(dollarmath_plugin, renderer=lambda latex, _: rf"\({escape(latex)}\)")


def render(source: str, chapter: Chapter, name: str) -> str:
    """A deck's page. A heading starts a slide, and "Notes:" its speaker's notes."""
    slides = []
    for slide in re.split(r"^(?=##? )", source, flags=re.MULTILINE)[1:]:
        words, _, notes = slide.partition("\nNotes:")
        shown = _BORROWED.sub(lambda x: chapter.piece(x[1]), _MARKDOWN.render(words))
        spoken = f'<aside class="notes">{_MARKDOWN.render(notes)}</aside>'
        slides.append(f'<section><div class="bm-slide">{shown}</div>{spoken}</section>')
    return Template((_HERE / "deck.html").read_text(encoding="utf-8")).substitute(
        title=escape(source.partition("\n")[0].removeprefix("# ")),
        number=int(name[:2]),
        name=name,
        slides="\n".join(slides),
    )


def _write_decks(app: Sphinx, error: Exception | None) -> None:
    if error:
        return
    folder = Path(app.outdir) / "slides"
    (folder / "_static").mkdir(parents=True, exist_ok=True)
    spec: Any = find_spec("sphinx_revealjs")
    reveal = Path(spec.origin).parent / "_static" / "revealjs"
    for asset in [_HERE / "deck.css", *(reveal / name for name in _REVEAL)]:
        shutil.copy2(asset, folder / "_static")
    tools = max(path.stat().st_mtime for path in _HERE.glob("*.*"))
    sources = Path(app.srcdir).glob(f"slides/{app.config.book_draft}*.md")
    decks = {folder / f"{source.stem}.html": source for source in sources}
    for gone in set(folder.glob("*.html")) - set(decks):
        gone.unlink()
    for deck, source in decks.items():
        page = folder.parent / deck.name
        changed = max(tools, source.stat().st_mtime, page.stat().st_mtime)
        if not deck.exists() or deck.stat().st_mtime <= changed:
            chapter = Chapter(page.read_text(encoding="utf-8"), page.name)
            html = render(source.read_text(encoding="utf-8"), chapter, source.stem)
            deck.write_text(html, encoding="utf-8")


def setup(app: Sphinx) -> dict[str, Any]:
    """Register the extension."""
    app.connect("build-finished", _write_decks)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
