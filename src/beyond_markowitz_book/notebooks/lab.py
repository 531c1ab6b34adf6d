"""Copying the chapters to a reader's folder, whole or without their solutions."""

import json
import subprocess
import sys
from pathlib import Path

import nbformat

from beyond_markowitz_book.contents import data_of, pages
from beyond_markowitz_book.notebooks.myst import Book, for_jupyterlab
from beyond_markowitz_book.notebooks.plain import SOLUTION_TAG, plain_page
from beyond_markowitz_book.notebooks.wheels import library_wheel
from beyond_markowitz_book.sources import write_missing

# An upload is one message, and Jupyter drops a message above 10 MiB without a word.
_SOCKET = json.dumps({"websocket_max_message_size": 2**30})
SERVER_OPTIONS = (f"--ServerApp.tornado_settings={_SOCKET}",)


def without_solutions(text: str) -> str:
    """A notebook without the cells that are tagged as worked solutions."""
    notebook = nbformat.reads(text, 4)
    notebook.cells = [
        cell
        for cell in notebook.cells
        if SOLUTION_TAG not in cell.metadata.get("tags", [])
    ]
    return nbformat.writes(notebook) + "\n"


def _handout(root: Path, solutions: bool, plain: bool) -> dict[str, bytes]:
    chosen = pages(root)
    book, files = Book(chosen) if plain else None, data_of(chosen)
    for page in chosen:
        content = plain_page(book, page) if book else for_jupyterlab(page)
        if page.suffix == ".ipynb" and not solutions:
            content = without_solutions(content.decode()).encode()
        files[page.name] = content
    return files | library_wheel() if plain else files


def copy_chapters(
    root: Path, target: Path, *, solutions: bool, plain: bool = False
) -> tuple[list[str], list[str]]:
    """Copy each page that ``target`` lacks. A file that is there is never touched.

    ``plain`` pages have no MyST, and come with the wheel that they install.
    """
    return write_missing(target, _handout(root, solutions, plain))


def launch(folder: Path, allow_root: bool) -> int:
    """Run JupyterLab in ``folder``, at the welcome page, until the reader stops it."""
    command = [sys.executable, "-m", "jupyterlab", "index.ipynb", *SERVER_OPTIONS]
    if allow_root:
        command.append("--allow-root")
    with subprocess.Popen(command, cwd=folder) as lab:
        while True:
            try:
                return lab.wait()
            except KeyboardInterrupt:
                continue  # JupyterLab got the same Ctrl-C, and asks before it stops.
