"""Building the static site, in a cache folder, and copying it out when it is sound."""

import filecmp
import hashlib
import io
import os
import re
import shutil
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from html import escape
from pathlib import Path
from typing import Any

from jupyter_book.config import get_final_config
from sphinx.application import Sphinx
from sphinx.errors import SphinxError
from sphinx.util.console import strip_escape_sequences
from sphinx.util.docutils import docutils_namespace, patch_docutils

from beyond_markowitz_book.contents import title
from beyond_markowitz_book.notebooks import lite
from beyond_markowitz_book.notebooks.runnable import runnable_files
from beyond_markowitz_book.sources import PublishingError, files_in, whole_file

MANIFEST = ".beyond-markowitz-site"
"""The list of the files that a build wrote. No other file is ever removed."""


def build_site(
    root: Path, target: Path, cache: Path, draft: str = "", pyodide: Path | None = None
) -> None:
    """Write the site to ``target``. A build that fails leaves it as it was.

    ``pyodide`` is the folder of a Pyodide release, to be served in place of its CDN.
    """
    _check_target(target)
    local = lite.pyodide_files(pyodide) if pyodide else {}
    folder = _work_folder(root, cache, draft).with_suffix(".runnable")
    # These files need no outputs, so they are made while Sphinx waits for the kernels.
    with ThreadPoolExecutor(1) as pool, _sphinx(root, cache, draft) as sphinx:
        runnable = pool.submit(
            lambda: runnable_files(root, lite.app(cache), folder, draft, bool(local))
        )
        sphinx.build()
    files = files_in(Path(sphinx.outdir)) | runnable.result()
    _publish(files | {f"lite/{name}": path for name, path in local.items()}, target)


def _work_folder(root: Path, cache: Path, draft: str) -> Path:
    if draft and not any((root / "book").glob(f"{draft}*.ipynb")):
        raise PublishingError(f"No notebook's name starts with {draft!r}.")
    name = hashlib.sha256(f"{root.resolve()} {draft}".encode()).hexdigest()
    return cache.resolve() / name[:12]


def run_sphinx(root: Path, cache: Path, draft: str = "") -> Path:
    """Build the book at ``root`` under ``cache``, and return the output's folder."""
    with _sphinx(root, cache, draft) as sphinx:
        sphinx.build()
    return Path(sphinx.outdir)


@contextmanager
def _sphinx(root: Path, cache: Path, draft: str) -> Iterator[Sphinx]:
    """Sphinx, ready to build. Any warning that it gives fails the block."""
    work = _work_folder(root, cache, draft)
    # Sphinx does not repeat a warning for a page that it has already read, so only
    # the state of a build that passed may be built upon.
    passed = work / "passed"
    if not passed.exists():
        shutil.rmtree(work, ignore_errors=True)
    work.mkdir(parents=True, exist_ok=True)
    passed.unlink(missing_ok=True)

    warnings = io.StringIO()
    with patch_docutils(None), docutils_namespace():
        try:
            yield Sphinx(
                srcdir=root / "book",
                confdir=None,
                outdir=work / "html",
                doctreedir=work / "doctrees",
                buildername="html",
                confoverrides=_settings(root, work, draft),
                status=None,
                warning=warnings,
            )
        except SphinxError as error:
            raise PublishingError(str(error.__cause__ or error)) from error
    if found := strip_escape_sequences(warnings.getvalue()):
        raise PublishingError(f"The build gave warnings.\n{_in_cells(found, root)}")
    passed.touch()


def _in_cells(warnings: str, root: Path) -> str:
    """Sphinx counts ten thousand lines to a cell, and gives a file's whole path."""
    warnings = warnings.replace(f"{(root / 'book').resolve()}{os.sep}", "")
    return re.sub(r"\.ipynb:(\d+)(\d{4}):", lambda x: f".ipynb, cell {x[1]}:", warnings)


def _settings(root: Path, work: Path, draft: str) -> dict[str, Any]:
    """Jupyter Book's settings, with ``book/`` as the top of the site."""
    contents = (root / "_toc.yml").read_text(encoding="utf-8")
    (work / "_toc.yml").write_text(contents.replace("book/", ""), encoding="utf-8")
    settings, _ = get_final_config(
        user_yaml=root / "_config.yml",
        sourcedir=root / "book",
        raise_on_invalid=True,
        cli_config={
            "external_toc_path": (work / "_toc.yml").as_posix(),
            "latex_individualpages": False,
        },
    )
    settings["book_output_cache"] = str(work.parent / "outputs")
    settings["book_draft"] = draft
    settings["book_is_runnable"] = True
    # Otherwise "project" in _config.yml would have to repeat the title.
    settings["project"] = title(root)
    # The theme would take the title beside its logo for markup.
    settings["html_theme_options"]["logo"] = {"text": escape(title(root))}
    if draft:
        settings["exclude_patterns"] += ["api.md"]
        settings["suppress_warnings"] += ["myst.xref_missing", "etoc", "toc"]
    return settings


def _check_target(target: Path) -> None:
    if target.exists() and not target.is_dir():
        raise PublishingError(f"{target} is a file. Name a folder for the site.")
    if not target.exists() or (target / MANIFEST).is_file():
        return
    if others := [x.name for x in target.iterdir() if not x.name.startswith(".")]:
        raise PublishingError(
            f"{target} holds files that this command did not write, such as "
            f"{others[0]}. Name a new or empty folder."
        )


def _publish(built: dict[str, Path], target: Path) -> None:
    manifest = target / MANIFEST
    old = set(manifest.read_text("utf-8").splitlines()) if manifest.exists() else set()
    new = set(built)
    for name in sorted(new - old):
        if (target / name).exists() and not filecmp.cmp(built[name], target / name):
            raise PublishingError(
                f"The site needs {target / name}, and a file that this command did "
                "not write is there. Move it, or name another folder."
            )
    target.mkdir(parents=True, exist_ok=True)
    # Listed before they are copied, so that an interrupted run can be run again.
    with whole_file(manifest) as partial:
        partial.write_text("\n".join(sorted(old | new)), "utf-8")
    for name in new:
        (target / name).parent.mkdir(parents=True, exist_ok=True)
        if not (name in old and _same(built[name], target / name)):
            with whole_file(target / name) as partial:
                shutil.copy2(built[name], partial)
    for name in old - new:
        if (target / name).resolve().is_relative_to(target.resolve()):
            (target / name).unlink(missing_ok=True)
    with whole_file(manifest) as partial:
        partial.write_text("\n".join(sorted(new)), "utf-8")


def _same(first: Path, second: Path) -> bool:
    return second.is_file() and filecmp.cmp(first, second)
