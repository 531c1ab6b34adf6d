"""Numbering each chapter from its file name, whichever chapters stand before it."""

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.environment.collectors.toctree import TocTreeCollector
from sphinx.errors import SphinxError
from sphinx_multitoc_numbering import assign_section_numbers

from beyond_markowitz_book.contents import chapter_number


def _assign(collector: TocTreeCollector, env: BuildEnvironment) -> list[str]:
    """Number the sections as Jupyter Book does, and then put in the chapters' own."""
    before = env.toc_secnumbers
    assign_section_numbers(collector, env)
    for name, numbers in env.toc_secnumbers.items():
        if (chapter := chapter_number(name)) is None:
            raise SphinxError(
                f"{name} is in a numbered part of _toc.yml, so its file name must "
                f"start with its number, as in 22-{name}."
            )
        numbers.update(
            {anchor: x and (chapter, *x[1:]) for anchor, x in numbers.items()}
        )
        for node in (env.titles[name], *env.tocs[name].findall(nodes.reference)):
            if node.get("secnumber"):
                node["secnumber"] = [chapter, *node["secnumber"][1:]]
    return [name for name, x in env.toc_secnumbers.items() if x != before.get(name)]


def _take_over(_: Sphinx) -> None:
    TocTreeCollector.assign_section_numbers = _assign  # type: ignore[method-assign, assignment]


def setup(app: Sphinx) -> None:
    """Register the numbering, after every extension has set its own."""
    app.connect("builder-inited", _take_over)
