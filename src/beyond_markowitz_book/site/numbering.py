"""Numbering each chapter from its file name, whichever chapters stand before it."""

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.environment.collectors.toctree import TocTreeCollector
from sphinx.errors import SphinxError

from beyond_markowitz_book.contents import chapter_number

_NUMBER_FIGURES = TocTreeCollector.assign_figure_numbers


def _assign(collector: TocTreeCollector, env: BuildEnvironment) -> list[str]:
    """Put in the chapters' own numbers, before the figures take theirs from them."""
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
    return _NUMBER_FIGURES(collector, env)


def setup(_: Sphinx) -> None:
    """Sphinx has no event between numbering the sections and numbering the figures."""
    TocTreeCollector.assign_figure_numbers = _assign  # type: ignore[method-assign, assignment]
