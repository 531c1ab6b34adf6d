"""Finding the book's sources, in the wheel or a checkout, and handing out copies."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

PACKAGE = Path(__file__).parent
LIBRARY_FOLDER = PACKAGE.with_name("beyond_markowitz")


class PublishingError(Exception):
    """A command cannot go on. The message says why, and what to do."""


def book_root() -> Path:
    """The folder that holds ``_config.yml``, ``_toc.yml`` and ``book/``."""
    for root in (PACKAGE / "_book", PACKAGE.parents[1]):
        if (root / "_toc.yml").is_file():
            return root
    raise PublishingError("The chapters are missing. Install the package again.")


def library_files() -> list[Path]:
    """The library's code and data."""
    found = sorted(files_in(LIBRARY_FOLDER).values())
    return [path for path in found if "__pycache__" not in path.parts]


def files_in(folder: Path) -> dict[str, Path]:
    """Every file below ``folder``, by its relative address."""
    found = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path for path in found}


@contextmanager
def whole_file(target: Path, *, replace: bool = True) -> Iterator[Path]:
    """A path to write to. The file gets the name ``target`` only when it is whole.

    Without ``replace``, a file that has that name stays, and FileExistsError is raised.
    """
    draft = target.with_name(f".{os.getpid()}.partial")
    draft.unlink(missing_ok=True)
    try:
        yield draft
        if replace:
            draft.replace(target)
            return
        try:
            os.link(draft, target)
        except OSError:  # The name is taken, or the disk has no links, as FAT has none.
            if os.path.lexists(target):
                raise FileExistsError(target) from None
            draft.rename(target)
    finally:
        draft.unlink(missing_ok=True)


def write_missing(target: Path, files: dict[str, bytes]) -> tuple[list[str], list[str]]:
    """Write each file that the folder ``target`` lacks, and touch no other.

    Returns the names that were written, and those of the files that were kept although
    they differ from what would have been written.
    """
    if target.exists() and not target.is_dir():
        raise PublishingError(f"{target} is a file. Name a folder.")
    written, kept = [], []
    for name, content in files.items():
        copy = target / name
        is_new = not os.path.lexists(copy)
        if is_new:
            copy.parent.mkdir(parents=True, exist_ok=True)
            with suppress(FileExistsError), whole_file(copy, replace=False) as draft:
                draft.write_bytes(content)
        if not copy.is_file() or copy.read_bytes() != content:
            kept.append(name)
        elif is_new:
            written.append(name)
    return written, kept
