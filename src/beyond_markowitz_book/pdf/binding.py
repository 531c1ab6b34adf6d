"""Binding the built pages into one document for print."""

import re
from html import escape
from pathlib import Path
from typing import Any

from bs4 import BeautifulSoup

from beyond_markowitz_book.site.page_data import read_problems

_SCREEN_ONLY = (
    "details.hide, .headerlink, .toctree-wrapper, .bm-download, script, .answer-box, "
    ".bm-reason, .bm-question legend"
)
_SITE_ONLY_PAGES = ("api", "practice", "running")
_PAGE_LINK = re.compile(r"(?:([\w-]+)\.html)?(?:#(.*))?")
_HERE = Path(__file__).parent


def bound_book(site: Path, title: str) -> str:
    """The HTML of the whole book: a title page, the contents, and each page in turn."""
    articles = dict(_articles(site))
    for name, article in articles.items():
        _drop_screen_only(article)
        _gather_solutions(article)
        if name != "index":  # whose script is the review page's list
            _complete_problems(article, read_problems(site / "practice" / f"{name}.js"))
        for fold in article.select("details.bm-second"):
            fold["open"] = ""
        _localise_links(name, article, set(articles))
    fields = {
        "title": escape(title),
        "static": (site / "_static").as_uri(),
        "style": (_HERE / "print.css").as_uri(),
        "contents": "".join(map(_contents_entries, articles.values())),
        "pages": "".join(map(str, articles.values())),
    }
    return (_HERE / "print.html").read_text("utf-8").format_map(fields)


def _articles(site: Path) -> list[tuple[str, Any]]:
    """Each page's name and article, found by following the links to the next page."""
    found, name = [], "index"
    while name:
        page = _parsed((site / f"{name}.html").read_text("utf-8"))
        if name not in _SITE_ONLY_PAGES:
            found.append((name, page.select_one("article.bd-article")))
        following = page.select_one("link[rel=next]")
        name = str(following["href"]).removesuffix(".html") if following else ""
    return found


def _drop_screen_only(article: Any) -> None:
    for element in article.select(_SCREEN_ONLY):
        element.decompose()
    for note in article.select(".bm-note.bm-open"):
        note.decompose()


def _gather_solutions(article: Any) -> None:
    """Paper has no drop-downs, so the solutions follow the last exercise."""
    for solution in article.select("div.solution"):
        solution.parent.append(solution.extract())


def _complete_problems(article: Any, problems: list[dict[str, Any]]) -> None:
    """Each practice box gets its choices, and the page ends with their solutions."""
    worked = ["<h2>Solutions to the practice problems</h2>"] if problems else []
    for problem in problems:
        printed = problem["variants"][0]
        choices = "".join(
            f"<li>{escape(words)}</li>" for words, _ in printed["choices"]
        )
        if choices:
            article.find(id=problem["label"]).append(_parsed(f"<ul>{choices}</ul>"))
        title = f'<p class="admonition-title">{escape(problem["title"])}</p>'
        worked.append(f'{title}<div class="bm-worked">{printed["solution"]}</div>')
    article.append(_parsed("".join(worked)))


def _parsed(html: str) -> BeautifulSoup:
    return BeautifulSoup(html, "html.parser")


def _localise_links(name: str, article: Any, pages: set[str]) -> None:
    """Pages repeat each other's identifiers, so each gets its page's name in front."""
    for element in article.select("[id]"):
        if not element.find_parent("figure"):
            element["id"] = f"{name}-{element['id']}"
    article["id"] = f"{name}-"
    for link in article.select("a[href]"):
        if match := _PAGE_LINK.fullmatch(link["href"]):
            if (page := match[1] or name) in pages:
                link["href"] = f"#{page}-{match[2] or ''}"
            else:
                link.unwrap()


def _contents_entries(article: Any) -> str:
    """A line for the page, and for each numbered section in it."""
    lines = []
    for heading in article.select("h1, h2:has(.section-number)"):
        title = escape(heading.get_text())
        lines.append(
            f'<a class="{heading.name}" href="#{heading.parent["id"]}">'
            f"<span>{title}</span><b>000</b></a>"
        )
    return "".join(lines)
