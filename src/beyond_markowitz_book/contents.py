"""What a book's folder holds: its title, its pages in order, and their data files."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import nbformat
import yaml

from beyond_markowitz_book.sources import PublishingError, files_in

PAGE_SUFFIXES = (".ipynb", ".md")
SITE_ONLY = {"api.md"}


def settings(root: Path, name: str) -> dict[str, Any]:
    """The contents of ``_toc.yml`` or ``_config.yml``."""
    try:
        found = yaml.safe_load((root / name).read_text("utf-8-sig"))
    except FileNotFoundError:
        raise PublishingError(
            f"{root} has no {name}. Name a folder that beyond-markowitz copy wrote."
        ) from None
    except (yaml.YAMLError, UnicodeError) as error:
        raise PublishingError(f"{root / name} cannot be read: {error}") from None
    if not isinstance(found, dict):
        raise PublishingError(f"{root / name} holds no settings.")
    return found


def title(root: Path) -> str:
    """The book's title, as plain text."""
    return str(settings(root, "_config.yml").get("title") or "Beyond Markowitz")


def chapter_number(name: str) -> int | None:
    """The number with which a chapter's file name starts. Other pages have none."""
    found = re.match(r"\d+", Path(name).name)
    return int(found[0]) if found else None


def _entries(node: object) -> Iterator[str]:
    if isinstance(node, dict):
        yield from (str(node[key]) for key in ("root", "file") if key in node)
        node = [node.get(key) for key in ("parts", "chapters", "sections")]
    if isinstance(node, list):
        for child in node:
            yield from _entries(child)


def page_of(root: Path, entry: str) -> Path:
    """The file that an entry of the contents names."""
    for suffix in ("", *PAGE_SUFFIXES):
        page = root / f"{entry}{suffix}"
        if (
            page.suffix in PAGE_SUFFIXES
            and page.parent == root / "book"
            and page.is_file()
        ):
            return page
    raise PublishingError(
        f"_toc.yml lists {entry}, which is no notebook or Markdown file directly in "
        f"{root / 'book'}. Write it as book/NAME, or take it out."
    )


def all_pages(root: Path) -> list[Path]:
    """The pages that ``_toc.yml`` lists, in its order."""
    return [page_of(root, x) for x in _entries(settings(root, "_toc.yml"))]


def pages(root: Path) -> list[Path]:
    """Those of them that make sense outside the site."""
    return [page for page in all_pages(root) if page.name not in SITE_ONLY]


def chapters(root: Path) -> dict[int, Path]:
    """The chapters, by their numbers."""
    found: dict[int, Path] = {}
    for page in all_pages(root):
        number = chapter_number(page.name)
        if number is not None and found.setdefault(number, page) != page:
            raise PublishingError(
                f"{found[number].name} and {page.name} are both chapter {number}. Give "
                "one of them another number, or take it out of _toc.yml."
            )
    return found


def read_notebook(page: Path) -> Any:
    """A notebook that starts with its title, or an error that names the file."""
    try:
        notebook = nbformat.reads(page.read_text("utf-8-sig"), 4)
        first = notebook.cells[0] if notebook.cells else None
    except (ValueError, AttributeError, nbformat.ValidationError) as error:
        raise PublishingError(f"{page.name} is no notebook: {error}") from None
    if not first or first.cell_type != "markdown" or first.source.lstrip()[:2] != "# ":
        raise PublishingError(
            f'{page.name}, cell 1: a page must start with its title, as "# Title" in '
            "a Markdown cell."
        )
    return notebook


def data_files(page: Path) -> dict[str, Path]:
    """The files beside a page that it names, and those in the folders that it names."""
    found: dict[str, Path] = {}
    others = [x for x in sorted(page.parent.iterdir()) if x.suffix not in PAGE_SUFFIXES]
    others = [x for x in others if x.name[0] not in "._" and x.name != "slides"]
    text = page.read_text("utf-8-sig") if others else ""
    for path in others:
        name = re.escape(path.name)
        if path.is_dir() and re.search(rf"""\b{name}/|["']{name}\\?["']""", text):
            found |= {f"{path.name}/{x}": file for x, file in files_in(path).items()}
        elif path.is_file() and (path.name in text or _is_imported(path, text)):
            found[path.name] = path
    return {name: path for name, path in found.items() if "/." not in name}


def _is_imported(path: Path, text: str) -> bool:
    words = (f"import {path.stem}", f"from {path.stem} ")
    return path.suffix == ".py" and any(x in text for x in words)


def data_of(chosen: list[Path]) -> dict[str, bytes]:
    """The data files of all these pages, by their names beside them."""
    return {
        name: x.read_bytes() for page in chosen for name, x in data_files(page).items()
    }
