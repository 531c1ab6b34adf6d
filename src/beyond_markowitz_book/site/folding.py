"""Folding away what is marked for a second reading."""

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.writers.html5 import HTML5Translator

MARK = "Second reading"


class fold(nodes.General, nodes.Element):  # type: ignore[misc]
    """A closed ``<details>``, whose first child is its summary."""


class summary(nodes.General, nodes.TextElement):  # type: ignore[misc]
    """The line of a fold that stays in view."""


def _folded(line: nodes.Element, body: list[nodes.Node]) -> fold:
    return fold("", summary("", "", *line.children), *body)


def _fold_second_readings(_: Sphinx, page: nodes.document, name: str) -> None:
    """A section is folded below its mark, and an admonition below its title."""
    for section in list(page.findall(nodes.section)):
        match section.children:
            case [title, nodes.paragraph() as line, *body] if _is_mark(line):
                section.children = [title]
                section += _folded(line, body)
    for aside in list(page.findall(nodes.admonition)):
        match aside.children:
            case [nodes.title() as line, *body] if _is_mark(line):
                aside["classes"] = []
                aside.replace_self(_folded(line, body))


def _is_mark(line: nodes.Element) -> bool:
    return line.astext().startswith((f"{MARK}.", f"{MARK}:"))


def _add_tag(app: Sphinx, node: type[nodes.Element], tag: str, kind: str) -> None:
    def visit(writer: HTML5Translator, element: nodes.Element) -> None:
        writer.body.append(writer.starttag(element, tag, "", CLASS=kind))

    def depart(writer: HTML5Translator, _: nodes.Element) -> None:
        writer.body.append(f"</{tag}>\n")

    app.add_node(node, html=(visit, depart))


def setup(app: Sphinx) -> None:
    """Register the folds."""
    _add_tag(app, fold, "details", "bm-second")
    _add_tag(app, summary, "summary", "bm-second-line")
    app.connect("doctree-resolved", _fold_second_readings, priority=900)
