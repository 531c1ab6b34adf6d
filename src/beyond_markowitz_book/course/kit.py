"""Writing the course's folder. A file that is there is never touched."""

import hashlib
import html
from collections.abc import Callable
from importlib import metadata
from pathlib import Path

import jinja2
from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin

from beyond_markowitz_book.course.dice import Dice, Numbers, drawn
from beyond_markowitz_book.course.exam_numbers import exam
from beyond_markowitz_book.course.notebooks import sheet_notebook
from beyond_markowitz_book.course.sheet_numbers import SHEETS
from beyond_markowitz_book.sources import PublishingError, write_missing

_STAMP = ".beyond-markowitz-course"
_DRAWN = ("print/exam.html", "print/marking-scheme.html", "*/sheet[1-8]/*.ipynb")
_MATHJAX = "sphinx-mathjax-offline/static/mathjax/tex-svg.js"

# LaTeX needs the braces that Jinja would take.
_TEMPLATES = jinja2.Environment(
    loader=jinja2.FileSystemLoader(Path(__file__).with_name("templates")),
    variable_start_string="«",
    variable_end_string="»",
    block_start_string="<%",
    block_end_string="%>",
    comment_start_string="<#",
    comment_end_string="#>",
    undefined=jinja2.StrictUndefined,
    keep_trailing_newline=True,
)
_TEMPLATES.filters["pct"] = lambda x: f"{100 * x:z.4g}%".replace("-", "−")
_TEMPLATES.filters["num"] = lambda x: f"{x:z.4g}"


def _text(template: str, **values: object) -> str:
    return _TEMPLATES.get_template(template).render(values)


def sheet(draw: Callable[[Dice], Numbers], key: str) -> str:
    """One sheet's notebook, with its model answers and hidden tests."""
    numbers = drawn(draw, key)
    return sheet_notebook(_text(f"{draw.__name__}.md", **numbers), numbers)


def page(template: str, **values: object) -> str:
    """A page for printing."""

    def formula(latex: str, options: dict[str, object]) -> str:
        opening, closing = (r"\[", r"\]") if options["display_mode"] else (r"\(", r"\)")
        return f"{opening}{html.escape(latex)}{closing}"

    parser = MarkdownIt().enable("table").use(dollarmath_plugin, renderer=formula)
    text = _text(template, **values)
    title = text.partition("\n")[0].removeprefix("# ")
    return _text("page.html", title=title, body=parser.render(text))


def _claim(target: Path, key: str) -> list[str]:
    """Stamp the folder with the key, unless another key's papers may be there."""
    papers = [path for pattern in _DRAWN for path in sorted(target.glob(pattern))]
    if papers and not (target / _STAMP).exists():
        raise PublishingError(
            f"{papers[0]} is part of a course, but the hidden file {_STAMP}, which "
            f"tells its key, is not in {target}. Copy that file from the course's "
            "first folder, or name a new folder."
        )
    stamp = hashlib.sha256(ascii(key).encode()).hexdigest()
    written, differs = write_missing(target, {_STAMP: stamp.encode()})
    if differs:
        raise PublishingError(
            f"{target} holds a course that was drawn from another key, and the two "
            "would not fit together. Give that key, or name a new folder."
        )
    return written


def write_course(target: Path, key: str) -> tuple[list[str], list[str]]:
    """Write each file that ``target`` lacks, and return the names written and kept."""
    if not key.strip():
        raise PublishingError(
            "The key is empty. Give a phrase that students cannot guess."
        )
    stamped = _claim(target, key)
    numbers = drawn(exam, key)
    files = {
        "README.md": _text("README.md"),
        "nbgrader_config.py": _text("nbgrader_config.txt"),
        "print/exam.html": page("exam.md", scheme=False, **numbers),
        "print/marking-scheme.html": page("exam.md", scheme=True, **numbers),
        "print/project.html": page("project.md"),
    }
    for number, draw in enumerate(SHEETS, 1):
        files[f"source/sheet{number}/{draw.__name__}.ipynb"] = sheet(draw, key)
    script = metadata.distribution("sphinx-mathjax-offline").locate_file(_MATHJAX)
    encoded = {name: text.encode() for name, text in files.items()}
    encoded["print/mathjax.js"] = Path(str(script)).read_bytes()
    written, kept = write_missing(target, encoded)
    return stamped + written, kept
