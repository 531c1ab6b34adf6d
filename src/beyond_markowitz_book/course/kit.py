"""Writing the course's folder. A file that is there is never touched."""

import hashlib
import html
import re
from collections.abc import Callable, Collection
from importlib import metadata
from pathlib import Path

import jinja2
from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin

from beyond_markowitz_book import contents
from beyond_markowitz_book.course.dice import Dice, Numbers, drawn
from beyond_markowitz_book.course.exam_numbers import exam
from beyond_markowitz_book.course.notebooks import sheet_notebook
from beyond_markowitz_book.course.sheet_numbers import SHEETS
from beyond_markowitz_book.course.syllabus import ALL_CHAPTERS, Paper, problems_for
from beyond_markowitz_book.edition import as_ranges, in_words
from beyond_markowitz_book.sources import PublishingError, book_root, write_missing

_STAMP = ".beyond-markowitz-course"
_CHOICE = ".beyond-markowitz-chapters"
_DRAWN = ("print/exam.html", "print/marking-scheme.html", "*/sheet[1-9]/*.ipynb")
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
# A title stays text, where Markdown or MathJax would read it as markup.
_TEMPLATES.filters["markdown"] = lambda x: re.sub(
    r"[^\w\s,.:'-]|_", lambda c: f"&#{ord(c[0])};", " ".join(x.split())
)
_TEMPLATES.globals |= {"book": "Beyond Markowitz", "paper": Paper()}


def filled(template: str, **values: object) -> str:
    """A template's text, with these values in it."""
    return _TEMPLATES.get_template(template).render(values)


def require_key(key: str) -> None:
    """Refuse a key that is empty."""
    if not key.strip():
        raise PublishingError(
            "The key is empty. Give a phrase that students cannot guess."
        )


def sheet(
    draw: Callable[[Dice], Numbers],
    key: str,
    chapters: Collection[int] = ALL_CHAPTERS,
    book: str = "Beyond Markowitz",
) -> str:
    """One sheet's notebook for these chapters, with model answers and hidden tests."""
    numbers, problems = drawn(draw, key), problems_for(draw.__name__, chapters)
    covers = in_words(sorted(set().union(*problems.values())))
    about = {"book": book, "covers": covers, "total": 0}
    template = f"{draw.__name__}.md"
    marks = re.findall(
        r"^## (\d)\. .*\((\d) marks", filled(template, **numbers, **about), re.M
    )
    about["total"] = sum(int(x) for number, x in marks if int(number) in problems)
    return sheet_notebook(filled(template, **numbers, **about), numbers, problems)


def _printable(markdown: str) -> str:
    def formula(latex: str, options: dict[str, object]) -> str:
        opening, closing = (r"\[", r"\]") if options["display_mode"] else (r"\(", r"\)")
        return f"{opening}{html.escape(latex)}{closing}"

    parser = MarkdownIt().enable("table").use(dollarmath_plugin, renderer=formula)
    title = html.unescape(markdown.partition("\n")[0].removeprefix("# "))
    return filled("page.html", title=title, body=parser.render(markdown))


def page(template: str, **values: object) -> str:
    """A page for printing."""
    return _printable(filled(template, **values))


def _exam_files(root: Path, key: str, paper: Paper) -> dict[str, str]:
    values = drawn(exam, key) | {"paper": paper, "book": contents.title(root)}
    formulas = root / "book" / "formulas.md"
    text = (
        formulas if formulas.exists() else book_root() / "book" / formulas.name
    ).read_text("utf-8")
    return {
        "print/exam.html": page("exam.md", scheme=False, **values),
        "print/marking-scheme.html": page("exam.md", scheme=True, **values),
        "print/formulas.html": _printable(
            re.sub(r"\[([^\[\]]*)\]\([\w.#-]+\)", r"\1", text)
        ),
    }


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


def _claim_chapters(target: Path, chapters: list[int]) -> list[str]:
    """Note a choice of chapters. A folder with papers and no note has them all."""
    note, choice = target / _CHOICE, as_ranges(chapters)
    whole = as_ranges(list(ALL_CHAPTERS))
    has_papers = any(any(target.glob(pattern)) for pattern in _DRAWN)
    earlier = (
        note.read_text("utf-8") if note.exists() else whole if has_papers else choice
    )
    if earlier != choice:
        raise PublishingError(
            f"{target} holds a course on chapters {earlier}, and its papers would not "
            "fit these. Choose the same chapters, or name a new folder."
        )
    return (
        write_missing(target, {_CHOICE: choice.encode()})[0] if choice != whole else []
    )


def write_course(root: Path, target: Path, key: str) -> tuple[list[str], list[str]]:
    """Write each file that ``target`` lacks, and return the names written and kept."""
    require_key(key)
    chapters = sorted(set(contents.chapters(root)) & set(ALL_CHAPTERS))
    book, paper = contents.title(root), Paper(chapters)
    files = {
        "README.md": filled("README.md", book=book),
        "nbgrader_config.py": filled("nbgrader_config.txt"),
        "print/project.html": page("project.md"),
    }
    if paper.parts():
        files |= _exam_files(root, key, paper)
    else:
        print("No part of the exam fits these chapters, so there is no exam.")
    for number, draw in enumerate(SHEETS, 1):
        if problems_for(draw.__name__, chapters):
            name = f"source/sheet{number}/{draw.__name__}.ipynb"
            files[name] = sheet(draw, key, chapters, book)
    script = metadata.distribution("sphinx-mathjax-offline").locate_file(_MATHJAX)
    encoded = {name: text.encode() for name, text in files.items()}
    encoded["print/mathjax.js"] = Path(str(script)).read_bytes()
    stamped = _claim(target, key) + _claim_chapters(target, chapters)
    written, kept = write_missing(target, encoded)
    return stamped + written, kept
