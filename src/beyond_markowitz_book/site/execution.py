"""Running notebooks for the site, with their outputs cached."""

import hashlib
import json
import os
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

import nbformat
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError
from sphinx.util.console import strip_escape_sequences

from beyond_markowitz_book.contents import data_of
from beyond_markowitz_book.site.kernel import Kernel
from beyond_markowitz_book.sources import PublishingError, library_files

_SHAPES_OUTPUT = ("numpy", "scipy", "pandas", "matplotlib", "sympy", "cvxpy")


@cache
def _library_digest() -> bytes:
    """A digest of all that a cell's output depends on, other than the cells."""
    digest = hashlib.sha256(
        repr([metadata.version(x) for x in _SHAPES_OUTPUT]).encode()
    )
    writers = (
        Path(__file__).with_name(f"{x}.py") for x in ("outputs", "states", "formulas")
    )
    for path in *library_files(), *writers:
        if path.parent.name != "assets":
            digest.update(path.name.encode() + path.read_bytes())
    return digest.digest()


def _code_cells(notebook: Any) -> list[Any]:
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def fingerprint(path: Path) -> str:
    """What a notebook's outputs are stored under. Editing its prose keeps it."""
    cells = json.loads(path.read_bytes())["cells"]  # nbformat would validate it too
    sources = ["".join(x["source"]) for x in cells if x["cell_type"] == "code"]
    inputs = repr((sources, data_of([path]))).encode()
    return hashlib.sha256(_library_digest() + inputs).hexdigest()[:20]


class OutputCache:
    """The outputs of each notebook's last good run, in a folder."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def _file(self, path: Path) -> Path:
        return self._folder / f"{path.stem}.{fingerprint(path)}.json"

    def is_fresh(self, path: Path) -> bool:
        """Whether the stored outputs belong to this code and this library."""
        return self._file(path).is_file()

    def refresh(self, path: Path, kernel: Kernel) -> None:
        """Run the notebook and store its outputs. An error or a warning stops it."""
        notebook, target = nbformat.read(path, 4), self._file(path)
        for cell in _code_cells(notebook):
            cell.outputs, cell.execution_count = [], None
        try:
            kernel.run(notebook, data_of([path]))
        except (CellExecutionError, CellTimeoutError, DeadKernelError) as error:
            started = (
                n for n, x in enumerate(notebook.cells, 1) if x.get("execution_count")
            )
            trace = strip_escape_sequences(str(error))
            raise PublishingError(
                f"{path.name}, cell {max(started, default=1)}, failed.\n{trace}"
            ) from None
        for number, cell in enumerate(notebook.cells, 1):
            for output in cell.get("outputs", []):
                if output.get("name") == "stderr":
                    raise PublishingError(
                        f"{path.name}, cell {number}, gave a warning.\n{output.text}"
                    )
        outputs = [cell.outputs for cell in _code_cells(notebook)]
        self._folder.mkdir(parents=True, exist_ok=True)
        # One older run stays, since the book and a lecturer's copy share this folder.
        older = sorted(self._folder.glob(f"{path.stem}.*.json"), key=os.path.getmtime)
        for stale in older[:-1]:
            stale.unlink(missing_ok=True)
        partial = target.with_suffix(f".{os.getpid()}")
        partial.write_text(json.dumps(outputs), encoding="utf-8")
        partial.replace(target)

    def executed(self, path: Path) -> Any:
        """The notebook with its stored outputs in place."""
        notebook = nbformat.read(path, 4)
        outputs = json.loads(self._file(path).read_text(encoding="utf-8"))
        for cell, stored in zip(_code_cells(notebook), outputs, strict=True):
            cell.outputs = nbformat.from_dict(stored)
        return notebook
