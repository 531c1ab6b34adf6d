"""Data that a page's scripts load: practice variants, and what references point at.

A page that is opened from a disk may not fetch, so each file is a script.
"""

import base64
import json
import re
from pathlib import Path
from typing import Any

from bs4 import BeautifulSoup, Tag
from docutils import nodes
from sphinx.application import Sphinx
from sphinx.errors import SphinxError

from beyond_markowitz_book.contents import chapter_number

_VARIANTS = re.compile(r"<!--variants (\S+)-->")
_UNPARSED = re.compile(r"<figure .*?</figure>|<pre>.*?</pre>", re.DOTALL)
# Equations, results, terms, and the sections of another chapter.
_REFERENCE = re.compile(
    r'(?<=<a class="reference internal)'
    r'(?=" href="(?:[\w-]+\.html)?#(?:equation|thm|eg)-'
    r'|" href="(?:glossary|\d[\w-]+)\.html#)'
)


def _script(app: Sphinx, kind: str, page: str) -> Path:
    beside = Path(app.outdir, page)
    return beside.parent / kind / f"{beside.name}.js"


def _write(app: Sphinx, kind: str, page: str, data: object) -> None:
    script, name = _script(app, kind, page), f"{kind}/{Path(page).name}"
    script.parent.mkdir(parents=True, exist_ok=True)
    text = json.dumps(data, separators=(",", ":"))
    script.write_text(f"bm.data[{json.dumps(name)}] =\n{text}", "utf-8")


def read_problems(script: Path) -> list[dict[str, Any]]:
    """The practice problems in a page's script. A page with none has no script."""
    if not script.exists():
        return []
    return json.loads(script.read_text("utf-8").partition("\n")[2])


def _take_variants(app: Sphinx, page: nodes.document, name: str) -> None:
    """Move the variants out of the page, and note the section of each problem."""
    problems = []
    for raw in list(page.findall(nodes.raw)):
        if found := _VARIANTS.search(raw.astext()):
            raw.children = [nodes.Text(raw.astext().replace(found[0], ""))]
            section = raw.parent
            while not isinstance(section, nodes.section):
                section = section.parent
            where = {"anchor": section["ids"][0], "section": section[0].astext()}
            problems.append(json.loads(base64.b64decode(found[1])) | where)
    labels = [problem["label"] for problem in problems]
    if twice := {label for label in labels if labels.count(label) > 1}:
        raise SphinxError(f"{name} has two practice problems labelled {min(twice)}.")
    _script(app, "practice", name).unlink(missing_ok=True)
    if problems:
        _write(app, "practice", name, problems)


def _list_problems(app: Sphinx, error: Exception | None) -> None:
    """The review page's list of chapters, each with its problems but no variants."""
    if error:
        return
    chapters = []
    for name in sorted(app.env.found_docs):
        if problems := read_problems(_script(app, "practice", name)):
            number, title = chapter_number(name), app.env.titles[name].astext()
            chapters.append(
                {
                    "page": Path(name).name,
                    "title": title if number is None else f"{number}. {title}",
                    "problems": [x | {"variants": None} for x in problems],
                }
            )
    _write(app, "practice", str(Path(app.config.root_doc).with_name("index")), chapters)


def _shown(*parts: Tag) -> str:
    """The markup of a target, without what would clash with the page that shows it."""
    html = "".join(map(str, parts))
    html = re.sub(r'<a class="headerlink".*?</a>|</?a\b[^>]*>| id="[^"]*"', "", html)
    html = re.sub(r'class="proof [^"]*"', "", html)
    return re.sub(r"<(/?)h\d>", r"<\1b>", html)


def _targets(body: str) -> dict[str, str]:
    body = body.partition('<section id="exercises">')[0]
    page = BeautifulSoup(_UNPARSED.sub("", body), "html.parser")
    targets = {
        str(x["id"]): _shown(x) for x in page.select("div.proof[id], div.math[id]")
    }
    for section in page.select("section[id]:has(> :is(h2, h3))"):
        # A section is shown by its first result, or else by its first paragraph.
        result = section.select_one(":scope > .proof:not(.example)")
        first = result or section.select_one(":scope > p")
        if first and (heading := section.find(["h2", "h3"])):
            targets[str(section["id"])] = _shown(heading, first)
    return targets


def _finish_page(
    app: Sphinx, name: str, _: str, context: dict[str, Any], page: object
) -> None:
    if page is None:
        return
    _write(
        app,
        "previews",
        name,
        _targets(context["body"]) if Path(name).name != "api" else {},
    )
    context["body"] = _REFERENCE.sub(" bm-previewed", context["body"])
    is_review = 'id="review-chapters"' in context["body"]
    script = _script(
        app, "practice", str(Path(name).with_name("index")) if is_review else name
    )
    if is_review or script.exists():
        context["body"] += f'<script src="practice/{script.name}"></script>'
    if is_review:
        app.add_js_file("review.js")


def setup(app: Sphinx) -> None:
    """Register the handlers."""
    app.connect("doctree-resolved", _take_variants)
    app.connect("html-page-context", _finish_page)
    app.connect("build-finished", _list_problems)
