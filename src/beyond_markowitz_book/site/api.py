"""The API page: each name with its derivation and its source, and the links to it."""

import inspect
import pkgutil
import re
from functools import cache
from html import escape
from pathlib import Path
from typing import Any

from docutils import nodes
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer
from sphinx import addnodes
from sphinx.application import Sphinx

import beyond_markowitz as bm
from beyond_markowitz import teaching as bt
from beyond_markowitz_book.sources import LIBRARY_FOLDER

_ENTRY = re.compile(r"^- `bm\.(\w+)`(?:: (.*))?$", re.MULTILINE)
_DOT = '</span><span class="o">.</span><span class="n">'
_IN_CODE = re.compile(rf'<span class="n">(b[mt](?:{_DOT}datasets)?{_DOT}\w+)</span>')
_IN_PROSE = re.compile(
    r'<code [^>]*><span class="pre">(b[mt]\.(?:datasets\.)?\w+)[^\n]*?</code>'
)
_SOURCE_PAGE = """<!doctype html>
<html lang="en" data-theme="light"><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{name}</title><link rel="icon" href="data:,">
<link rel="stylesheet" href="{top}_static/pygments.css">
<style>body {{ margin: 1em; font-family: sans-serif }} pre {{ overflow-x: auto }}
:target {{ display: block; background: #ffe9a8; scroll-margin-top: 3em }}</style>
<main><h1 style="font-size:1.1em">{name}</h1>
<p><a href="../api.html">API reference</a></p>
{code}</main></html>"""


@cache
def _anchors() -> dict[str, str]:
    """The API page's anchor for each name, as a chapter writes it."""
    prefixes = {"bm": bm, "bm.datasets": bm.datasets, "bt": bt}
    return {
        f"{prefix}.{name}": f"{module.__name__}.{name}"
        for prefix, module in prefixes.items()
        for name in module.__all__
        if callable(getattr(module, name))
    }


def _entry(line: re.Match[str]) -> str:
    """From "- `bm.name`: where it is derived" to the name's documentation."""
    item, name = getattr(bm, line[1]), line[1]
    kind = "function"
    if inspect.isclass(item):
        kind = "exception" if issubclass(item, Exception) else "class"
        name += "()" * (inspect.getdoc(item) or "").startswith("What ")
    directives = f".. currentmodule:: beyond_markowitz\n.. auto{kind}:: {name}"
    derived = f"In the book: {line[2]}.\n" if line[2] else ""
    return f"```{{eval-rst}}\n{directives}\n```\n\n{derived}"


def _expand(_: Sphinx, name: str, source: list[str]) -> None:
    if Path(name).name == "api":
        source[0] = _ENTRY.sub(_entry, source[0])


def _hide_private_signature(*arguments: Any) -> tuple[str, None] | None:
    """Results such as a Portfolio are made by the library, from private fields."""
    signature = arguments[5] or ""
    return ("", None) if re.search(r"[( ]_\w", signature) else None


def _source_of(
    app: Sphinx, name: str, signature: addnodes.desc_signature
) -> str | None:
    """Write the page of the file that defines a name, and return the line's address."""
    item = pkgutil.resolve_name(f"{signature['module']}:{signature['fullname']}")
    item = getattr(item, "fget", item)
    if not callable(item):
        return None
    path, line = (
        Path(inspect.getfile(inspect.unwrap(item))),
        inspect.getsourcelines(item)[1],
    )
    file = path.relative_to(LIBRARY_FOLDER).as_posix()
    page = Path(app.outdir, name).parent / "source" / f"{file.replace('/', '.')}.html"
    if not page.exists() or page.stat().st_mtime < path.stat().st_mtime:
        code = highlight(
            path.read_text("utf-8"), PythonLexer(), HtmlFormatter(linespans="L")
        )
        fields = {
            "name": escape(file),
            "top": "../" * (name.count("/") + 1),
            "code": code,
        }
        page.parent.mkdir(parents=True, exist_ok=True)
        page.write_text(_SOURCE_PAGE.format_map(fields), "utf-8")
    return f"source/{page.name}#L-{line}"


def _complete_entries(app: Sphinx, page: nodes.document, name: str) -> None:
    for entry in list(page.findall(addnodes.desc)):
        signature, after = entry[0], entry.next_node(siblings=True, descend=False)
        if not (signature.get("module") or "").startswith(bm.__name__):
            continue
        if address := _source_of(app, name, signature):
            link = nodes.inline("", "[source]", classes=["viewcode-link"])
            signature += nodes.reference("", "", link, refuri=address, internal=True)
        if isinstance(after, nodes.paragraph) and after.astext().startswith(
            "In the book"
        ):
            after["classes"].append("bm-derived")
            after.parent.remove(after)
            entry[-1].insert(1, after)


def _link_calls(
    app: Sphinx, name: str, _: str, context: dict[str, Any], page: object
) -> None:
    """Link each call of the library, in a page's prose and code, to its entry."""
    if (
        page is None
        or str(Path(name).with_name("api").as_posix()) not in app.env.found_docs
    ):
        return

    def linked(call: re.Match[str]) -> str:
        anchor = _anchors().get(call[1].replace(_DOT, "."))
        quiet = ' tabindex="-1"' * call[0].startswith("<span")
        link = f'<a class="bm-api" href="api.html#{anchor}"{quiet}>{call[0]}</a>'
        return link if anchor else call[0]

    context["body"] = _IN_CODE.sub(linked, _IN_PROSE.sub(linked, context["body"]))


def setup(app: Sphinx) -> None:
    """Register the handlers."""
    app.connect("source-read", _expand)
    app.connect("autodoc-process-signature", _hide_private_signature)
    app.connect("doctree-resolved", _complete_entries)
    app.connect("html-page-context", _link_calls)
