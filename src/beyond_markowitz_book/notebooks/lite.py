"""JupyterLite: the app, which is built once, and the book's files inside it."""

import hashlib
import json
import mimetypes
import subprocess
import sys
import tempfile
from importlib import metadata
from pathlib import Path, PurePosixPath

import nbformat
from jupyter_core.paths import jupyter_path
from jupyterlite_pyodide_kernel.constants import PYODIDE_CDN_URL
from packaging.utils import parse_wheel_filename

from beyond_markowitz_book.contents import data_of
from beyond_markowitz_book.notebooks.myst import for_jupyterlab
from beyond_markowitz_book.notebooks.wheels import browser_wheels
from beyond_markowitz_book.sources import PublishingError

_EXTENSIONS = {
    "jupyterlite-pyodide-kernel": "@jupyterlite/pyodide-kernel-extension",
    "jupyterlab-widgets": "@jupyter-widgets/jupyterlab-manager",
    "jupyterlab-myst": "jupyterlab-myst",
}
_KERNEL = "@jupyterlite/pyodide-kernel-extension:kernel"
_PYODIDE = "static/pyodide"
_NO_DATE = "1980-01-01T00:00:00Z"
_FIRST_CELL = """\
# Run this cell first. It fetches the book's library, and the packages that it needs.
import piplite

await piplite.install("beyond-markowitz-lite")
import beyond_markowitz_lite

await beyond_markowitz_lite.install()"""
_NOTICE = Path(__file__).with_name("lite-notice.js")


def app(cache: Path) -> Path:
    """The folder of the empty app. It depends only on the versions of its parts."""
    versions = [metadata.version(x) for x in ("jupyterlite-core", *_EXTENSIONS)]
    folder = cache / f"lite-{'-'.join(versions)}"
    if not folder.is_dir():
        cache.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=cache) as work:
            built = _build_app(Path(work).resolve())
            if not folder.is_dir():  # Another build may have got there first.
                built.rename(folder)
    return folder


def _build_app(work: Path) -> Path:
    settings = {
        "apps": ["lab"],
        "output_dir": "app",
        "no_sourcemaps": True,
        "no_unused_shared_packages": True,
        # Only ours, of all the extensions that the reader may have installed.
        "ignore_sys_prefix": True,
        "federated_extensions": [str(_extension(x)) for x in _EXTENSIONS.values()],
        "disable_addons": ["archive", "contents", "report", "serve", "translation"],
    }
    config = json.dumps({"LiteBuildConfig": settings})
    (work / "jupyter_lite_config.json").write_text(config, "utf-8")
    command = [sys.executable, "-X", "utf8", "-m", "jupyterlite_core", "build"]
    done = subprocess.run(command, cwd=work, capture_output=True, check=False)
    if done.returncode:
        output = (done.stdout + done.stderr).decode(errors="replace")
        raise PublishingError(f"JupyterLite could not be built.\n{output[-2000:]}")
    return work / "app"


def _extension(name: str) -> Path:
    ours = Path(sys.prefix, "share", "jupyter", "labextensions")
    for folder in (ours, *map(Path, jupyter_path("labextensions"))):
        if (folder / name).is_dir():
            return folder / name
    raise PublishingError(f"The extension {name} is missing. Install the book again.")


def pyodide_files(folder: Path) -> dict[str, Path]:
    """A local Pyodide's files, by their place in the app."""
    for name in ("pyodide.mjs", "pyodide-lock.json"):
        if not (folder / name).is_file():
            raise PublishingError(
                f"{folder} has no {name}. Give --pyodide the folder of an unpacked "
                "Pyodide release."
            )
    # Half of a release is its packages' own tests.
    return {
        f"{_PYODIDE}/{path.name}": path
        for path in folder.iterdir()
        if path.is_file() and not path.name.endswith((".map", "-tests.tar"))
    }


def book_files(
    app: Path, pages: list[Path], title: str, local: bool
) -> dict[str, bytes]:
    """What the book adds to the app, or replaces. ``local`` is for its own Pyodide."""
    contents, wheels = {x.name: _for_browser(x) for x in pages}, browser_wheels()
    contents |= data_of(pages)
    index = _package_index(wheels)
    homes = {x: (app / x).read_text("utf-8") for x in ("index.html", "lab/index.html")}
    script = _NOTICE.read_text("utf-8").replace(
        "PYODIDE_URL", "" if local else f"{PYODIDE_CDN_URL}/pyodide.mjs"
    )
    notice = f"<script>{script}</script></html>"
    return {
        **{f"files/{name}": content for name, content in contents.items()},
        **{f"pypi/{name}": content for name, content in wheels.items()},
        **_listings(contents),
        "pypi/all.json": index,
        "jupyter-lite.json": _settings(
            app, hashlib.sha256(index).hexdigest(), title, local
        ),
        **{name: x.replace("</html>", notice).encode() for name, x in homes.items()},
    }


def _for_browser(page: Path) -> bytes:
    if page.suffix != ".ipynb":
        return page.read_bytes()
    notebook = nbformat.reads(for_jupyterlab(page).decode("utf-8-sig"), 4)
    notebook.metadata.kernelspec = {
        "name": "python",
        "display_name": "Python (Pyodide)",
    }
    notebook.cells.insert(0, nbformat.v4.new_code_cell(_FIRST_CELL, id="install"))
    return nbformat.writes(notebook).encode()


def _listings(contents: dict[str, bytes]) -> dict[str, bytes]:
    """Each folder, as Jupyter's contents API would describe it."""

    def entry(path: PurePosixPath, **fields: object) -> dict[str, object]:
        name = str(path).removeprefix(".")
        about: dict[str, object] = {
            "name": path.name,
            "path": name,
            "type": "directory",
        }
        about |= dict.fromkeys(("content", "format", "mimetype", "size"))
        about |= {"created": _NO_DATE, "last_modified": _NO_DATE, "writable": True}
        if name in contents:
            kind = "notebook" if path.suffix == ".ipynb" else "file"
            media = (
                "text/markdown"
                if path.suffix == ".md"
                else mimetypes.guess_type(name)[0]
            )
            about |= {"type": kind, "size": len(contents[name]), "mimetype": media}
        return about | fields

    files = set(map(PurePosixPath, contents))
    folders = {folder for path in files for folder in path.parents}
    listings = {}
    for folder in sorted(folders):
        inside = [entry(x) for x in sorted(files | folders) if x.parent == folder != x]
        listing = json.dumps(entry(folder, content=inside, format="json"))
        listings[str("api/contents" / folder / "all.json")] = listing.encode()
    return listings


def _package_index(wheels: dict[str, bytes]) -> bytes:
    """The wheels, in the form in which the kernel's installer looks them up."""
    index = {}
    for file, content in wheels.items():
        name, version, *_ = parse_wheel_filename(file)
        release = {
            "filename": file,
            "url": f"./{file}",
            "size": len(content),
            "digests": {"sha256": hashlib.sha256(content).hexdigest()},
        }
        index[name] = {"releases": {str(version): [release]}}
    # The installer asks for a name as the package that needs it spells it.
    spellings = {name.replace("-", "_"): entry for name, entry in index.items()}
    return json.dumps(index | spellings).encode()


def _settings(app: Path, index_digest: str, title: str, local: bool) -> bytes:
    settings = json.loads((app / "jupyter-lite.json").read_text("utf-8"))
    data = settings["jupyter-config-data"]
    data |= {"appName": title, "contentsAllJsonFile": "all.json"}
    kernels_own = f"./extensions/{_KERNEL.partition(':')[0]}/static/pypi/all.json"
    kernel = {
        "pipliteUrls": [f"./pypi/all.json?sha256={index_digest}", kernels_own],
        # Our names may belong to strangers on a public index.
        "disablePyPIFallback": True,
    }
    if local:
        kernel["pyodideUrl"] = f"./{_PYODIDE}/pyodide.mjs"
    data.setdefault("litePluginSettings", {})[_KERNEL] = kernel
    return json.dumps(settings, indent=1).encode()
