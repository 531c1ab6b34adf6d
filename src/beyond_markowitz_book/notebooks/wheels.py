"""Wheels put together from what is installed, so that a build needs no network."""

import base64
import hashlib
import io
import zipfile
from importlib import metadata
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from beyond_markowitz_book.sources import LIBRARY_FOLDER, library_files

LIBRARY = "beyond-markowitz"

NOT_IN_PYODIDE = ("comm", "et-xmlfile", "ipywidgets", "jupyterlab-widgets", "openpyxl")
"""Pure Python that the kernel or the library needs. The site carries it."""

_BUILD_TOOLS = (
    "beautifulsoup4",
    "ipykernel",
    "jinja2",
    "jupyter",
    "markdown-it",
    "mdit",
    "nb",
    "packaging",
    "platformdirs",
    "pyyaml",
    "pyzmq",
    "sphinx",
)
"""How the names start of the dependencies that only ``publishing`` uses."""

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


def _our_wheel(
    name: str, files: dict[str, bytes], needs: list[str]
) -> dict[str, bytes]:
    ours = metadata.distribution(LIBRARY)
    stem = _stem(name, ours.version)
    fields = ["Metadata-Version: 2.1", f"Name: {name}", f"Version: {ours.version}"]
    fields += [f"Requires-Python: {ours.metadata['Requires-Python']}"]
    fields += [f"Requires-Dist: {need}" for need in needs]
    about = {
        f"{stem}.dist-info/METADATA": "\n".join([*fields, ""]).encode(),
        f"{stem}.dist-info/LICENSE": (
            ours.read_text("licenses/LICENSE") or ""
        ).encode(),
    }
    return _wheel(stem, files | about)


def library_requirements() -> list[str]:
    """What the chapters need to run, without the tools that build the site."""
    needs = []
    for need in map(Requirement, metadata.requires(LIBRARY) or []):
        name = canonicalize_name(need.name)
        if name == "cvxpy":  # Pyodide has it under the name of its solver-free form.
            needs.append(f'cvxpy{need.specifier}; sys_platform != "emscripten"')
            needs.append(f'cvxpy-base{need.specifier}; sys_platform == "emscripten"')
        elif "extra" not in str(need.marker) and not name.startswith(_BUILD_TOOLS):
            needs.append(str(need))
    return needs


def library_wheel_name() -> str:
    """The file name of the library's wheel."""
    return f"{_stem(LIBRARY, metadata.version(LIBRARY))}-py3-none-any.whl"


def library_wheel() -> dict[str, bytes]:
    """The library and its data, for a kernel that only runs the chapters."""
    files = {
        path.relative_to(LIBRARY_FOLDER.parent).as_posix(): path.read_bytes()
        for path in library_files()
    }
    return _our_wheel(LIBRARY, files, library_requirements())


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
