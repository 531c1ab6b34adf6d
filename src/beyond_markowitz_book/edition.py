"""A book of chosen chapters: a copy of the sources that speaks of no other page."""

import hashlib
import json
import re
from functools import cached_property
from pathlib import Path
from typing import Any

import yaml

from beyond_markowitz_book import contents
from beyond_markowitz_book.notebooks.myst import Book
from beyond_markowitz_book.sources import (
    PublishingError,
    book_root,
    files_in,
    whole_file,
)

_LINK = re.compile(r"\[((?:[^\[\]]|\[[^\[\]]*\])*)\]\(([^()\s#]+)(?:#[^()\s]*)?\)")
_ROLE = re.compile(r"\{(?:eq|prf:ref|ref|numref)\}`(?:([^`]*?)\s*<)?([^`<>]+)>?`")
_NEEDS = re.compile(r"\*\*You need\*\*(.*?)(?:\n\n|\Z)", re.DOTALL)
_EMPTY_TABLE = re.compile(r"^(?:## .*\n\n)?\|.*\n\| --- .*$(?!\n\|)", re.MULTILINE)
# On these pages a table has a row for each chapter or formula.
_LISTS = ("index.ipynb", "formulas.md")


def chosen_numbers(text: str, known: list[int]) -> set[int]:
    """The numbers in a list such as ``1-4,10,12``, if the book has them all."""
    numbers: set[int] = set()
    for part in re.sub(r"\s*([-–,])\s*", r"\1", text.strip()).split(","):
        found = re.fullmatch(r"(\d{1,4})(?:[-–](\d{1,4}))?", part, re.ASCII)
        if not found or int(found[1]) > int(found[2] or found[1]):
            raise PublishingError(
                f"--chapters has {part!r}. Give numbers and rising ranges: 1-4,10,12."
            )
        numbers |= set(range(int(found[1]), int(found[2] or found[1]) + 1))
    if absent := sorted(numbers - set(known)):
        raise PublishingError(
            f"There is no chapter {absent[0]}. The book has {as_ranges(known)}."
        )
    return numbers


def as_ranges(numbers: list[int]) -> str:
    """Numbers as ``--chapters`` takes them."""
    starts = sorted(x for x in numbers if x - 1 not in numbers)
    ends = sorted(x for x in numbers if x + 1 not in numbers)
    spans = zip(starts, ends, strict=True)
    return ",".join(f"{a}-{b}" if b > a else str(a) for a, b in spans)


def in_words(numbers: list[int]) -> str:
    """Numbers for a sentence: "chapter 2", or "chapters 2, 3 and 5"."""
    *others, last = map(str, numbers)
    return f"chapters {', '.join(others)} and {last}" if others else f"chapter {last}"


def edition(root: Path, chapters: str | None, folder: Path) -> Path:
    """What to build from: ``root``, or a copy in ``folder`` if pages are left out.

    It prints what a chosen chapter needs and lacks, and which pages are not listed.
    """
    listed, numbered = contents.all_pages(root), contents.chapters(root)
    numbers = set(numbered)
    if chapters is not None:
        numbers = chosen_numbers(chapters, list(numbered))
    kept = [x for x in listed if contents.chapter_number(x.name) in (None, *numbers)]
    notebooks = {x: contents.read_notebook(x) for x in kept if x.suffix == ".ipynb"}
    ours = {x.name: x for x in contents.all_pages(book_root())}
    there = {
        x.name: x
        for x in (root / "book").iterdir()
        if x.suffix in contents.PAGE_SUFFIXES
    }
    for name in sorted(set(there) - set(ours) - {x.name for x in listed}):
        print(f"{name} is left out, because _toc.yml does not list it.")
    gone = {
        name: x
        for name, x in (ours | there).items()
        if root / "book" / name not in kept
    }
    if not gone:
        return root
    for page, notebook in notebooks.items():
        _tell_needs(page, notebook.cells[0].source, set(gone))
    name = hashlib.sha256(f"{root.resolve()} {sorted(numbers)}".encode()).hexdigest()
    copy = folder.resolve() / f"edition-{name[:12]}"
    _mirror(_files(root, kept, _Unlinker(gone)), copy)
    return copy


def _tell_needs(page: Path, opening: str, gone: set[str]) -> None:
    needs = {x for text in _NEEDS.findall(opening) for _, x in _LINK.findall(text)}
    lacking = sorted(filter(None, map(contents.chapter_number, needs & gone)))
    if lacking:
        which = f"{in_words(lacking)}, which {'are' if lacking[1:] else 'is'}"
        print(
            f"Chapter {contents.chapter_number(page.name)} builds on {which} left out."
        )


class _Unlinker:
    """Turns each link and reference to a page that is ``gone`` into its words."""

    def __init__(self, gone: dict[str, Path]) -> None:
        self._gone = gone

    def __call__(self, text: str, page: str) -> str:
        if page in _LISTS:
            text = "\n".join(x for x in text.split("\n") if not self._is_their_row(x))
            text = _EMPTY_TABLE.sub("", text)
        text = _LINK.sub(lambda x: x[1] if x[2] in self._gone else x[0], text)
        return _ROLE.sub(self._reference, text)

    def _is_their_row(self, line: str) -> bool:
        linked = {x for _, x in _LINK.findall(line) if contents.chapter_number(x)}
        return line.startswith("|") and bool(linked) and linked <= set(self._gone)

    def _reference(self, role: re.Match[str]) -> str:
        for page, text in self._texts.items():
            if re.search(rf"(:label: |\$\$ \(){re.escape(role[2])}(?![\w-])", text):
                return role[1] or Book([page])[role[2]].name
        return role[0]

    @cached_property
    def _texts(self) -> dict[Path, str]:
        return {x: x.read_text("utf-8", "replace") for x in self._gone.values()}


def _files(root: Path, kept: list[Path], unlinked: _Unlinker) -> dict[str, bytes]:
    toc = _pruned(contents.settings(root, "_toc.yml"), root, kept)
    files = {
        "_config.yml": (root / "_config.yml").read_bytes(),
        "_toc.yml": yaml.safe_dump(toc, sort_keys=False).encode(),
    }
    files |= {f"book/{name}": x for name, x in contents.data_of(kept).items()}
    for name, path in files_in(root / "book" / "slides").items():
        if path.suffix != ".md" or path.stem in [page.stem for page in kept]:
            files[f"book/slides/{name}"] = path.read_bytes()
    for page in kept:
        text = page.read_text("utf-8-sig")
        if page.suffix == ".ipynb":
            notebook = json.loads(text)
            for cell in notebook["cells"]:
                if cell["cell_type"] == "markdown":
                    prose = unlinked("".join(cell["source"]), page.name)
                    cell["source"] = prose.splitlines(keepends=True)
            text = json.dumps(notebook, indent=1, ensure_ascii=False) + "\n"
        else:
            text = unlinked(text, page.name)
        files[f"book/{page.name}"] = text.encode()
    return files


def _pruned(node: dict[str, Any], root: Path, kept: list[Path]) -> dict[str, Any]:
    """The contents without the other pages, and without a part that is then empty."""
    pruned = dict(node)
    for key in {"parts", "chapters", "sections"} & set(node):
        children = [_pruned(child, root, kept) for child in node[key] or []]
        pruned[key] = [
            child
            for child in children
            if (
                contents.page_of(root, child["file"]) in kept
                if "file" in child
                else child.get("chapters", True)
            )
        ]
    return pruned


def _mirror(files: dict[str, bytes], folder: Path) -> None:
    """Write only what has changed, so that Sphinx reads no other page again."""
    for name, path in files_in(folder).items():
        if name not in files:
            path.unlink()
    for name, content in files.items():
        path = folder / name
        if not path.is_file() or path.read_bytes() != content:
            path.parent.mkdir(parents=True, exist_ok=True)
            with whole_file(path) as draft:
                draft.write_bytes(content)
