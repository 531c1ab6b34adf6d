"""The package's shape: its layers, its start-up cost, and its public names."""

import ast
import inspect
import re
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from pages import ROOT

import beyond_markowitz as bm
from beyond_markowitz import teaching as bt

LAYERS = ["inputs", "model", "criteria", "estimation", "data", "teaching"]
BOOK_LAYERS = ["sources", "contents", "copying", "notebooks", "edition", "site"]
BOOK_LAYERS += ["slides", "pdf", "course", "cli"]
PUBLIC = {
    name: getattr(module, name)
    for module in (bm, bm.datasets, bt)
    for name in module.__all__
    if callable(getattr(module, name))
}


def imports_of(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom):
            yield node.module.split(".")
        elif isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)


@pytest.mark.parametrize("layer", LAYERS)
def test_imports_run_downwards_only(layer):
    imported = [
        parts
        for path in (Path(bm.__file__).parent / layer).rglob("*.py")
        for parts in imports_of(path)
    ]
    # The package itself imports every layer up to data.
    ours = {[*parts, "data"][1] for parts in imported if parts[0] == bm.__name__}
    assert ours <= set(LAYERS[: LAYERS.index(layer) + 1])
    if LAYERS.index(layer) < LAYERS.index("teaching"):
        assert {"matplotlib", "IPython", "sympy"}.isdisjoint(x[0] for x in imported)


@pytest.mark.parametrize("part", BOOK_LAYERS)
def test_the_books_package_imports_downwards_too(part):
    folder = ROOT / "src" / "beyond_markowitz_book"
    files = [*folder.glob(f"{part}.py"), *folder.glob(f"{part}/*.py")]
    ours = [x for path in files for x in imports_of(path) if x[0] == folder.name]
    assert files
    assert {x[1] for x in ours if x[1:]} <= set(
        BOOK_LAYERS[: BOOK_LAYERS.index(part) + 1]
    )


def test_the_library_alone_needs_nothing_that_the_whole_package_lacks():
    whole, alone = (
        tomllib.loads((folder / "pyproject.toml").read_text("utf-8"))["project"]
        for folder in (ROOT, ROOT / "src")
    )
    needs = {x.partition(";")[0] for x in alone["dependencies"] if "-base" not in x}
    assert needs <= set(whole["dependencies"])
    assert alone["version"] == f"{whole['version']}+core"
    for path in Path(bm.__file__).parent.rglob("*.py"):
        assert "beyond_markowitz_book" not in {x[0] for x in imports_of(path)}


def test_importing_the_library_loads_nothing_heavy():
    code = "import sys, beyond_markowitz; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert {"matplotlib", "sympy", "cvxpy", "scipy.stats"}.isdisjoint(loaded)


def test_every_public_name_has_an_example():
    assert [name for name, x in PUBLIC.items() if ">>>" not in inspect.getdoc(x)] == []


def test_the_api_reference_lists_every_public_name():
    page = (ROOT / "book" / "api.md").read_text(encoding="utf-8")
    listed = re.findall(r"^- `bm\.(\w+)`", page, re.MULTILINE)
    underived = re.findall(r"^- `bm\.(\w+)`$", page, re.MULTILINE)
    assert all(issubclass(getattr(bm, name), Exception) for name in underived)
    assert sorted([*listed, "datasets"]) == sorted(bm.__all__)


def test_every_error_is_a_value_error():
    assert issubclass(bm.InputError, ValueError)
    assert issubclass(bm.NoSolutionError, ValueError)
    assert issubclass(bm.InfeasibleError, bm.NoSolutionError)
    assert issubclass(bm.UnboundedError, bm.NoSolutionError)
