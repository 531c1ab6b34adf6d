"""The parts of the site that a reader can run: ``lite/`` and ``plain/``."""

import hashlib
import shutil
from importlib import metadata
from pathlib import Path

from beyond_markowitz_book.contents import data_of, pages, title
from beyond_markowitz_book.notebooks import lite, wheels
from beyond_markowitz_book.notebooks.myst import Book
from beyond_markowitz_book.notebooks.plain import plain_page
from beyond_markowitz_book.sources import files_in, library_files

ALL_PLAIN = "plain/beyond-markowitz-notebooks.zip"


def runnable_files(
    root: Path, app: Path, folder: Path, draft: str, local_pyodide: bool
) -> dict[str, Path]:
    """Each file by its address. They are kept in ``folder`` until a source changes."""
    stamp = folder / _digest(root, app.name, local_pyodide)
    if not stamp.exists():
        shutil.rmtree(folder, ignore_errors=True)
        chosen = [page for page in pages(root) if page.name.startswith(draft)]
        for name, content in _derive(root, app, chosen, local_pyodide).items():
            (folder / "site" / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / "site" / name).write_bytes(content)
        stamp.touch()
    of_app = {f"lite/{name}": path for name, path in files_in(app).items()}
    return of_app | files_in(folder / "site")


def _derive(root: Path, app: Path, chosen: list[Path], local: bool) -> dict[str, bytes]:
    book, data = Book(pages(root)), data_of(chosen)
    plain = (
        {x.name: plain_page(book, x) for x in chosen} | data | wheels.library_wheel()
    )
    in_lite = lite.book_files(app, chosen, title(root), local)
    zipped = wheels.archive(plain)
    plain |= wheels.library_wheel(wheels.FIRST_VERSION)
    return {
        ALL_PLAIN: zipped,
        **{f"_sources/{name}": content for name, content in data.items()},
        **{f"plain/{name}": content for name, content in plain.items()},
        **{f"lite/{name}": content for name, content in in_lite.items()},
    }


def _digest(root: Path, *settings: object) -> str:
    versions = [metadata.version(x) for x in (wheels.LIBRARY, *wheels.NOT_IN_PYODIDE)]
    facts = (
        settings,
        versions,
        title(root),
        data_of(pages(root)),
        wheels.library_requirements(),
    )
    digest = hashlib.sha256(repr(facts).encode())
    code = [*library_files(), *sorted(Path(__file__).parent.glob("*.*"))]
    for path in (root / "_toc.yml", *pages(root), *code):
        digest.update(str(path).encode() + path.read_bytes())
    return digest.hexdigest()[:20]
