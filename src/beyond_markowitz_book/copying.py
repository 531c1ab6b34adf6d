"""An editable copy of the book, for a lecturer who has no checkout."""

from pathlib import Path

from beyond_markowitz_book.contents import all_pages
from beyond_markowitz_book.sources import PACKAGE, files_in, write_missing

MARK = ".beyond-markowitz-book"
"""In a folder that has this file, the commands take that folder for the book."""


def copy_book(root: Path, target: Path) -> tuple[list[str], list[str]]:
    """Write each source that ``target`` lacks. Returns the names written and kept."""
    settings = root / "_config.yml", root / "_toc.yml"
    sources = [
        *settings,
        *all_pages(root),
        *files_in(root / "book" / "slides").values(),
    ]
    files = {x.relative_to(root).as_posix(): x.read_bytes() for x in sources}
    files |= {name: x.read_bytes() for name, x in files_in(PACKAGE / "starter").items()}
    return write_missing(target, files | {MARK: b"1\n"})
