"""Wheels put together from what is installed, so that a build needs no network."""

import base64
import hashlib
import io
import tomllib
import zipfile
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

from beyond_markowitz_book.sources import LIBRARY_FOLDER, book_root, library_files

LIBRARY = "beyond-markowitz"

FIRST_VERSION = "0.1.0"
"""The first plain notebooks look for a wheel with this version in its name."""

NOT_IN_PYODIDE = ("comm", "et-xmlfile", "ipywidgets", "jupyterlab-widgets", "openpyxl")
"""Pure Python that the kernel or the library needs. The site carries it."""

_WHEEL = "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n"
_OF_THE_INSTALLATION = {"INSTALLER", "RECORD", "REQUESTED", "WHEEL", "direct_url.json"}


def archive(files: dict[str, bytes]) -> bytes:
    """A zip file with no dates in it, so that the same files give the same bytes."""
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as zipped:
        for name, content in files.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = 0o100644 << 16
            zipped.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return stream.getvalue()


def _stem(name: str, version: str) -> str:
    return f"{name.replace('-', '_')}-{version}"


def _wheel(stem: str, files: dict[str, bytes]) -> dict[str, bytes]:
    """The wheel under its file name. ``files`` lacks only WHEEL and RECORD."""
    files = files | {f"{stem}.dist-info/WHEEL": _WHEEL.encode()}
    record, rows = f"{stem}.dist-info/RECORD", []
    for name, content in files.items():
        digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).decode()
        rows.append(f"{name},sha256={digest.rstrip('=')},{len(content)}\n")
    files[record] = "".join([*rows, f"{record},,\n"]).encode()
    return {f"{stem}-py3-none-any.whl": archive(files)}


@cache
def _project() -> dict[str, Any]:
    """The library's own ``pyproject.toml``, which the whole package carries."""
    text = (book_root() / "src" / "pyproject.toml").read_text("utf-8")
    return tomllib.loads(text)["project"]


def _our_wheel(
    name: str, files: dict[str, bytes], needs: list[str], version: str = ""
) -> dict[str, bytes]:
    version = version or _project()["version"]
    stem = _stem(name, version)
    fields = ["Metadata-Version: 2.1", f"Name: {name}", f"Version: {version}"]
    fields += [f"Requires-Python: {_project()['requires-python']}"]
    fields += [f"Requires-Dist: {need}" for need in needs]
    licence = metadata.distribution(LIBRARY).read_text("licenses/LICENSE") or ""
    about = {
        f"{stem}.dist-info/METADATA": "\n".join([*fields, ""]).encode(),
        f"{stem}.dist-info/LICENSE": licence.encode(),
    }
    return _wheel(stem, files | about)


def library_requirements() -> list[str]:
    """What the chapters need to run, without the tools that build the site."""
    return list(_project()["dependencies"])


def library_wheel_name() -> str:
    """The file name of the library's wheel."""
    return f"{_stem(LIBRARY, _project()['version'])}-py3-none-any.whl"


def library_wheel(version: str = "") -> dict[str, bytes]:
    """The library and its data, as ``src/pyproject.toml`` describes them."""
    files = {
        path.relative_to(LIBRARY_FOLDER.parent).as_posix(): path.read_bytes()
        for path in library_files()
    }
    return _our_wheel(LIBRARY, files, library_requirements(), version)


def _repacked(name: str) -> dict[str, bytes]:
    """An installed package's modules, metadata and licence, as a wheel again."""
    installed = metadata.distribution(name)
    files = {
        path.as_posix(): path.read_binary()
        for path in sorted(installed.files or [])
        if {"..", "__pycache__", "labextension"}.isdisjoint(path.parts)
        and path.name not in _OF_THE_INSTALLATION
    }
    return _wheel(_stem(name, installed.version), files)


def browser_wheels() -> dict[str, bytes]:
    """All that the browser's kernel takes from the site, by file name."""
    source = Path(__file__).with_name("in_browser.py").read_bytes()
    wheels = _our_wheel(f"{LIBRARY}-lite", {"beyond_markowitz_lite.py": source}, [])
    for name in NOT_IN_PYODIDE:
        wheels |= _repacked(name)
    return wheels | library_wheel()
