"""A Jupyter kernel that runs one notebook after another."""

import asyncio
import os
import tempfile
from collections.abc import Mapping
from contextlib import closing
from pathlib import Path
from typing import Any

import nbformat
import zmq
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient

from beyond_markowitz.teaching.output import SITE_FLAG
from beyond_markowitz_book.sources import write_missing

_ONE_THREAD = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
# Collecting garbage less often saves a tenth of the time.
_AFRESH = """\
import gc, os, matplotlib
gc.set_threshold(100_000)
matplotlib.rc_file_defaults()
os.chdir({folder!r})
%reset -f"""


class Kernel:
    """Gives each notebook a new folder, no variables and matplotlib's defaults.

    Only the imports are kept, which would take a third of a chapter's time.
    """

    def __init__(self, *, for_site: bool) -> None:
        # With no folders to search, "python3" is this interpreter, and not a kernel of
        # that name that the reader has registered for another environment.
        self._manager: Any = AsyncKernelManager(
            kernel_name="python3", kernel_spec_manager=KernelSpecManager(kernel_dirs=[])
        )
        if zmq.has("curve"):
            self._manager.transport_encryption = "auto"  # or it prints a warning
        flag = {SITE_FLAG: "beyond_markowitz_book.site.outputs" if for_site else ""}
        self._environment = os.environ | _ONE_THREAD | flag
        self._folder = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
        # Windows's default loop cannot watch sockets as pyzmq needs, and pyzmq warns.
        self._runner = asyncio.Runner(loop_factory=asyncio.SelectorEventLoop)

    def run(self, notebook: Any, files: Mapping[str, bytes] | None = None) -> None:
        """Run every cell beside copies of these files, and keep its outputs."""
        folder = tempfile.mkdtemp(dir=self._folder.name)
        write_missing(Path(folder), dict(files or {}))
        notebook.cells.insert(
            0, nbformat.v4.new_code_cell(_AFRESH.format(folder=folder))
        )
        client = NotebookClient(
            notebook,
            self._manager,
            timeout=600,
            record_timing=False,
            kernel_name="python3",
        )
        try:
            self._runner.run(client.async_execute(cwd=folder, env=self._environment))
        finally:
            del notebook.cells[0]
            if client.kc is not None:
                client.kc.stop_channels()

    def close(self) -> None:
        """Stop the kernel, if it was started, and remove its folders."""
        with self._folder, self._runner:
            if self._manager.has_kernel:
                self._runner.run(self._manager.shutdown_kernel(now=True))


def run_notebook(notebook: Any, *, for_site: bool) -> None:
    """Run a notebook in a kernel of its own."""
    with closing(Kernel(for_site=for_site)) as kernel:
        kernel.run(notebook)
