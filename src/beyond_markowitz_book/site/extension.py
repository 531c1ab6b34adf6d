"""The Sphinx extension: runs the notebooks side by side, and adds our scripts."""

import hashlib
import itertools
import os
import re
import time
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import closing
from pathlib import Path
from typing import Any

import nbformat
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.environment import BuildEnvironment

from beyond_markowitz.teaching.figures import ASSETS
from beyond_markowitz_book.contents import chapter_number
from beyond_markowitz_book.site.answering import hide_answers
from beyond_markowitz_book.site.execution import OutputCache, fingerprint
from beyond_markowitz_book.site.kernel import Kernel
from beyond_markowitz_book.site.offers import downloads, with_site_links

_MOST_KERNELS = 4
_SCRIPTS = ["common", "store", "numbers", "formula", "answers", "practice", "previews"]
_SCRIPTS += ["live-figure", "tables", "page"]


def _cache(app: Sphinx) -> OutputCache:
    folder = app.config.book_output_cache or Path(app.doctreedir).parent / "outputs"
    return OutputCache(Path(folder))


def _notebooks(app: Sphinx) -> dict[str, Path]:
    paths = {name: Path(app.env.doc2path(name)) for name in sorted(app.env.found_docs)}
    return {name: path for name, path in paths.items() if path.suffix == ".ipynb"}


def _is_left_out(app: Sphinx, path: Path) -> bool:
    return not path.name.startswith(app.config.book_draft)


def _add_assets(_: Sphinx, config: Config) -> None:
    folders = [ASSETS, Path(__file__).parent / "assets"]
    config.html_static_path += map(str, folders)
    # Sphinx copies assets only when it writes pages, as it does for a new setting.
    files = sorted(path for folder in folders for path in folder.iterdir())
    content = b"".join(path.read_bytes() for path in files)
    config.book_assets = hashlib.sha256(content).hexdigest()


def _run_stale_notebooks(app: Sphinx, env: BuildEnvironment, *_: object) -> list[str]:
    """Bring the outputs up to date, and name the pages whose outputs are new."""
    cache = _cache(app)
    notebooks = {n: p for n, p in _notebooks(app).items() if not _is_left_out(app, p)}
    stale = [path for path in notebooks.values() if not cache.is_fresh(path)]
    finished = itertools.count(1)

    waiting = iter(stale)

    def work() -> None:
        with closing(Kernel(for_site=True)) as kernel:
            for path in waiting:
                start = time.perf_counter()
                cache.refresh(path, kernel)
                seconds, count = time.perf_counter() - start, next(finished)
                print(
                    f"[{count}/{len(stale)}] {path.name}: {seconds:.0f} s", flush=True
                )

    print(f"Running {len(stale)} of {len(notebooks)} notebooks.", flush=True)
    kernels = min(os.cpu_count() or 1, _MOST_KERNELS)
    with ThreadPoolExecutor(kernels) as pool:
        try:
            for job in as_completed(pool.submit(work) for _ in range(kernels)):
                job.result()
        finally:
            list(waiting)  # After an error or Ctrl-C, no other notebook is started.
    print("Writing the pages.", flush=True)

    before = getattr(env, "book_fingerprints", {})
    now = {name: fingerprint(x) + downloads(app, name) for name, x in notebooks.items()}
    env.book_fingerprints = now  # type: ignore[attr-defined]
    return [name for name in now if now[name] != before.get(name)]


def _insert_outputs(app: Sphinx, name: str, source: list[str]) -> None:
    path = Path(app.env.doc2path(name))
    if path.suffix != ".ipynb":
        source[0] = with_site_links(app, name, source[0])
        return
    if _is_left_out(app, path):
        notebook = nbformat.read(path, 4)
        title = re.findall(r"^# .*", notebook.cells[0].source, re.MULTILINE)[0]
        notebook.cells = [nbformat.v4.new_markdown_cell(title)]
    else:
        notebook = _cache(app).executed(path)
        hide_answers(notebook)
        title, _, rest = notebook.cells[0].source.lstrip().partition("\n")
        notebook.cells[0].source = f"{title}\n\n{downloads(app, name)}\n\n{rest}"
        for cell in notebook.cells:
            if cell.cell_type == "markdown":
                cell.source = with_site_links(app, name, cell.source)
        # Sphinx takes the language of the code from here, and an editor may drop it.
        notebook.metadata.setdefault("language_info", {"name": "python"})
    text = nbformat.writes(notebook)
    if (chapter := chapter_number(path.name)) is not None:
        numbers = (f"{chapter}.{n}" for n in itertools.count(1))
        text = re.sub(
            "<figcaption>", lambda m: f"{m[0]}<b>Figure {next(numbers)}.</b> ", text
        )
    source[0] = text


def _drop_unused_assets(app: Sphinx, *arguments: Any) -> None:
    """Jupyter Book always loads Thebe, which needs another host and throws twice."""
    context = arguments[2]
    for kind in ("script_files", "css_files"):
        context[kind][:] = [
            asset
            for asset in context[kind]
            if "thebe" not in f"{asset.filename}{asset.attributes}".lower()
        ]


def setup(app: Sphinx) -> dict[str, Any]:
    """Register the extension."""
    app.add_config_value("book_output_cache", "", "")
    app.add_config_value("book_draft", "", "env")
    app.add_config_value("book_assets", "", "html")
    app.add_config_value("book_is_runnable", False, "env")
    for part in ("api", "folding", "numbering", "page_data"):
        app.setup_extension(f"beyond_markowitz_book.site.{part}")
    app.connect("config-inited", _add_assets)
    app.connect("env-get-outdated", _run_stale_notebooks, priority=900)
    app.connect("source-read", _insert_outputs)
    app.connect("html-page-context", _drop_unused_assets, priority=900)
    app.set_html_assets_policy("always")  # Any page may have to typeset a preview.
    for name in _SCRIPTS:
        app.add_js_file(f"{name}.js")
    run_link = Path(__file__).parent / "assets" / "run-link.js"
    app.add_js_file(None, body=run_link.read_text("utf-8"))  # too small for a request
    for name in ("live-figure", "answers", "practice", "book"):
        app.add_css_file(f"{name}.css")
    # A new env_version makes Sphinx read again the pages that it has cached.
    return {"env_version": 4, "parallel_read_safe": True, "parallel_write_safe": True}
