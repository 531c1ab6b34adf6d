"""The pages for editors that know no MyST, such as Colab and VS Code."""

from pathlib import Path

import nbformat

from beyond_markowitz_book.notebooks.myst import Book
from beyond_markowitz_book.notebooks.wheels import library_wheel_name
from beyond_markowitz_book.sources import PublishingError

SOLUTION_TAG = "solution"

# It never asks an index for our name, which may belong to a stranger there.
_INSTALL = """\
# Install the book's library, if this kernel lacks it.
import importlib.util
import os

if importlib.util.find_spec("beyond_markowitz") is None:
    wheel = "{wheel}"
    if not os.path.exists(wheel):
        raise FileNotFoundError(
            f"Put {{wheel}} in {{os.getcwd()}}, and run this cell again. The book's "
            "page 'Running the code' has it. In Colab, drag it into the Files pane."
        )
    %pip install --quiet {{wheel}}
    importlib.invalidate_caches()"""


def plain_page(book: Book, page: Path) -> bytes:
    """A notebook or Markdown page without MyST. A notebook installs the library."""
    where = page.name
    try:
        if page.suffix == ".md":
            return book.plain(page.read_text("utf-8"), page.name).encode()
        notebook = nbformat.read(page, 4)
        for number, cell in enumerate(notebook.cells, 1):
            where = f"{page.name}, cell {number}"
            if cell.cell_type == "markdown":
                cell.source = book.plain(cell.source, page.name).rstrip()
                if SOLUTION_TAG in cell.metadata.get("tags", []):
                    # JupyterLab folds the cell, and shows its first line.
                    cell.source = (
                        f"<!-- Solution. Click to open it. -->\n\n{cell.source}"
                    )
                    cell.metadata["jupyter"] = {"source_hidden": True}
            elif "hide-input" in cell.metadata.get("tags", []):
                cell.metadata["cellView"] = "form"  # how Colab folds a cell
    except PublishingError as error:
        raise PublishingError(f"{where}: {error}") from None
    install = _INSTALL.format(wheel=library_wheel_name())
    notebook.cells.insert(0, nbformat.v4.new_code_cell(install, id="install"))
    return f"{nbformat.writes(notebook)}\n".encode()
