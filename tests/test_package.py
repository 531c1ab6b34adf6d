"""The package's shape: its layers, its start-up cost, and its public names."""

import ast
import inspect
import re
import subprocess
import sys
from pathlib import Path

import pytest
from pages import ROOT

import beyond_markowitz as bm
from beyond_markowitz import teaching as bt

LAYERS = ["inputs", "model", "criteria", "estimation", "data", "teaching"]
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


def test_importing_the_library_loads_nothing_heavy():
    code = "import sys, beyond_markowitz; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert {"matplotlib", "sympy", "cvxpy", "scipy.stats"}.isdisjoint(loaded)


def test_every_public_name_has_an_example():
    assert [name for name, x in PUBLIC.items() if ">>>" not in inspect.getdoc(x)] == []


def test_the_api_reference_lists_every_public_name():
    page = (ROOT / "book" / "api.md").read_text(encoding="utf-8")
    listed = re.findall(r"auto(?:class|exception|function):: (\w+)", page)
    assert sorted([*listed, "datasets"]) == sorted(bm.__all__)


def test_every_error_is_a_value_error():
    assert issubclass(bm.InputError, ValueError)
    assert issubclass(bm.NoSolutionError, ValueError)
    assert issubclass(bm.InfeasibleError, bm.NoSolutionError)
    assert issubclass(bm.UnboundedError, bm.NoSolutionError)
