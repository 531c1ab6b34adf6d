"""Reading the chapters' MyST: what is numbered, and the same text as plain Markdown.

``Book(pages)["thm-frontier"]`` is a theorem with the number that the site gives it, and
``book.plain(item.body)`` is its statement in Markdown that any notebook editor shows.
"""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from html import escape
from pathlib import Path

import nbformat
from markdown_it import MarkdownIt
from markdown_it.token import Token
from mdit_py_plugins.colon_fence import colon_fence_plugin
from mdit_py_plugins.dollarmath import dollarmath_plugin
from mdit_py_plugins.myst_blocks import myst_block_plugin
from mdit_py_plugins.myst_role import myst_role_plugin

from beyond_markowitz_book.contents import chapter_number, read_notebook
from beyond_markowitz_book.sources import PublishingError

_PARSER = (
    MarkdownIt("commonmark")
    .enable("table")
    .use(colon_fence_plugin)
    .use(dollarmath_plugin)
    .use(myst_block_plugin)
    .use(myst_role_plugin)
)
_OPENING = re.compile(r"\{([\w:-]+)\}\s*(.*)")
_OPTION = re.compile(r":([\w-]+):(?:\s+(.*))?")
_REFERENCES = {"eq", "prf:ref", "ref", "numref"}
_ASIDES = {"admonition", "dropdown", "important", "note", "seealso", "tip", "warning"}


@dataclass(frozen=True)
class Numbered:
    """An equation, a result or an exercise.

    ``kind`` is "equation", "exercise", "theorem" and so on, and ``page`` is the name of
    its file. ``body`` is LaTeX for an equation, and otherwise MyST.
    """

    kind: str
    number: str
    title: str
    body: str
    page: str

    @property
    def name(self) -> str:
        """What a reference to it reads: "(1.2)" or "Theorem 1.2"."""
        if self.kind == "equation":
            return f"({self.number})"
        return f"{self.kind.title()} {self.number}"


@dataclass(frozen=True)
class _Directive:
    name: str
    title: str
    options: dict[str, str]
    body: str

    @property
    def kind(self) -> str:
        return self.name.removeprefix("prf:")

    @property
    def is_numbered(self) -> bool:
        counted = self.name.startswith("prf:") or self.name == "exercise"
        return counted and self.kind != "proof" and "nonumber" not in self.options

    @property
    def key(self) -> str:
        """Its label. One that has none still takes a number, and goes by its text."""
        return self.options.get("label") or f"{self.title}\n{self.body}"


def _directive(token: Token) -> _Directive | None:
    opening = _OPENING.fullmatch(token.info.strip())
    if token.type not in {"colon_fence", "fence"} or not opening:
        return None
    lines, options = token.content.splitlines(), {}
    while lines and (option := _OPTION.fullmatch(lines[0].strip())):
        options[option[1]] = option[2] or ""
        del lines[0]
    return _Directive(opening[1], opening[2], options, "\n".join(lines).strip("\n"))


def _countable(text: str) -> Iterator[tuple[str, str, str, str]]:
    """The key, kind, title and body of all that takes a number, in reading order."""
    for token in _PARSER.parse(text):
        if token.type == "math_block_label":
            yield token.info, "equation", "", token.content.strip()
        elif found := _directive(token):
            if found.is_numbered:
                yield found.key, found.kind, found.title, found.body
            yield from _countable(found.body)


def _prose(page: Path) -> list[str]:
    if page.suffix == ".md":
        return [page.read_text("utf-8")]
    cells = nbformat.read(page, 4).cells
    return [cell.source for cell in cells if cell.cell_type == "markdown"]


class Book:
    """All that these pages number, by label, counted as the site does."""

    def __init__(self, pages: list[Path]) -> None:
        self.numbered: dict[str, Numbered] = {}
        counts: Counter[tuple[str, str]] = Counter()
        for page in pages:
            chapter = chapter_number(page.name)
            prefix = "" if chapter is None else f"{chapter}."
            for text in _prose(page):
                for key, kind, title, body in _countable(text):
                    counts[prefix, kind] += 1
                    number = f"{prefix}{counts[prefix, kind]}"
                    self.numbered[key] = Numbered(kind, number, title, body, page.name)

    def __getitem__(self, label: str) -> Numbered:
        if label not in self.numbered:
            raise PublishingError(f"No page of the book has the label {label!r}.")
        return self.numbered[label]

    def plain(self, text: str, page: str = "") -> str:
        """``text`` without MyST. All else stays as it was written.

        Given the name of the ``page`` that it is on, a reference to another page
        becomes a link, and each section keeps the site's anchor.
        """
        lines = text.split("\n")
        # From the end, so that the line numbers of earlier tokens stay true.
        for token in reversed(_PARSER.parse(text)):
            if token.map:
                span = slice(*token.map)
                lines[span] = self._rewritten(token, lines[span], page)
        return "\n".join(lines)

    def _rewritten(self, token: Token, lines: list[str], page: str) -> list[str]:
        if token.type == "inline":
            return self._without_roles(token, "\n".join(lines), page).split("\n")
        if token.type == "heading_open" and page and token.tag != "h1":
            return [f'<a id="{_anchor(lines[0])}"></a>', "", *lines]
        if token.type == "myst_target":
            return [f'<a id="{escape(token.content)}"></a>', ""]
        if token.type == "myst_line_comment":
            return []
        if token.type in {"math_block", "math_block_label"}:
            return _in_place_of(lines[0], "$$", self._equation(token))
        if found := _directive(token):
            return _in_place_of(lines[0], token.markup, self._block(found, page))
        return lines

    def _equation(self, token: Token) -> str:
        # On one line, or Jupyter would typeset the ">" of the quotation around it.
        latex = " ".join(re.sub(r"(?<!\\)%.*", "", token.content).split())
        if token.type == "math_block_label":
            latex += rf" \tag{{{self[token.info].number}}}"
        # The star keeps jupyterlab-myst from adding a number of its own.
        return rf"$$ \begin{{equation*}} {latex} \end{{equation*}} $$"

    def _without_roles(self, token: Token, text: str, page: str) -> str:
        for role in (x for x in token.children or [] if x.type == "myst_role"):
            name = role.meta["name"]
            if name not in _REFERENCES:
                raise PublishingError(f"The role {{{name}}} has no plain form.")
            worded = re.fullmatch(r"(.+?)\s*<(.+)>", role.content)
            target = self[worded[2] if worded else role.content]
            words = worded[1].replace("%s", target.number) if worded else target.name
            if page and page != target.page:
                words = f"[{words}]({target.page})"
            text = text.replace(f"{{{name}}}`{role.content}`", words, 1)
        return text

    def _block(self, found: _Directive, page: str) -> str:
        if found.name in {"figure", "image"}:
            picture = f"![{found.options.get('alt', '')}]({found.title})"
            return f"{picture}\n\n{self.plain(found.body, page)}\n"
        body, heading = self.plain(found.body, page), self._heading(found)
        if found.name in {"solution", "dropdown"} or "dropdown" in found.options.get(
            "class", ""
        ):
            summary = f"<summary><b>{escape(heading, quote=False)}</b></summary>"
            # Without the comments, jupyterlab-myst would show the body as raw LaTeX.
            return (
                f"<details>{summary}<!-- -->\n\n{body}\n\n<!-- --></details><!-- -->\n"
            )
        lines = f"**{heading}**\n\n{body}".split("\n")
        return "".join(f"> {line}".rstrip() + "\n" for line in lines)

    def _heading(self, found: _Directive) -> str:
        if found.name == "solution":
            return f"Solution to {self[found.title].name}"
        title = self.plain(found.title)
        if found.name in _ASIDES:
            return title or found.name.title()
        if not found.name.startswith(("prf:", "exercise")):
            raise PublishingError(f"The directive {{{found.name}}} has no plain form.")
        name = self[found.key].name if found.is_numbered else found.kind.title()
        return f"{name} ({title})" if title else name


def _anchor(heading: str) -> str:
    """What the book's links call a section: its words in lower case, with hyphens."""
    words = heading.strip("# ").lower().replace(" ", "-")
    return re.sub(r"[^\w-]", "", words)


def _in_place_of(first_line: str, marker: str, text: str) -> list[str]:
    """The lines of ``text``, inside the list or quotation that held the old block."""
    lead = first_line[: first_line.index(marker)]
    indent = re.sub(r"[^>\s]", " ", lead)
    first, *rest = text.split("\n")
    return [lead + first, *((indent + line).rstrip() for line in rest)]


def for_jupyterlab(page: Path) -> bytes:
    """A page as it is, with the settings by which jupyterlab-myst numbers a chapter."""
    chapter = chapter_number(page.name)
    if chapter is None or page.suffix != ".ipynb":
        return page.read_bytes()
    notebook = read_notebook(page)
    settings = f'---\nnumbering:\n  enumerator: "{chapter}.%s"\n---\n\n'
    notebook.cells[0].source = settings + notebook.cells[0].source
    return f"{nbformat.writes(notebook)}\n".encode()
