"""The wheels that the site carries, and a kernel that lacks a package."""

import io
import sys
import zipfile

import pytest
from IPython.core.interactiveshell import InteractiveShell
from packaging.requirements import Requirement
from traitlets.config import Config

from beyond_markowitz_book.cli import main
from beyond_markowitz_book.notebooks import in_browser, wheels


def test_the_library_comes_with_its_data_and_without_the_build_tools():
    (content,) = wheels.library_wheel().values()
    names = zipfile.ZipFile(io.BytesIO(content)).namelist()
    assert "beyond_markowitz/data/sets/README.md" in names
    assert [name for name in names if "_book" in name or ".pyc" in name] == []
    needs = {Requirement(x).name for x in wheels.library_requirements()}
    assert {"numpy", "sympy", "ipywidgets", "cvxpy-base"} <= needs
    assert needs.isdisjoint({"sphinx", "jupyter-book", "jupyterlab", "pyzmq"})


@pytest.fixture
def shell(monkeypatch):
    monkeypatch.setattr("tqdm.tqdm.monitor_interval", 10)
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])
    made = InteractiveShell(config=Config(HistoryManager={"enabled": False}))
    in_browser.prepare(made, ["absent-solver"])
    return made


def test_only_the_cells_that_need_a_missing_package_are_skipped(shell, capsys):
    def output(code):
        capsys.readouterr()
        shell.run_cell(code)
        return capsys.readouterr().out

    assert output("import absent_solver as cp\nbest = 'stale'\nprint(1)") == "1\n"
    for code in ("kept = 2\nbest = cp.solve()", "print(best)"):
        assert output(code).startswith("Skipped: this cell needs absent_solver,")
    assert output("print(kept)") == "2\n"
    assert "NameError" in output("misspelt")
    assert "ModuleNotFoundError" in output("import misspelt")


def test_a_folder_that_is_no_pyodide_is_refused_before_any_work(tmp_path, capsys):
    assert main(["build", str(tmp_path / "site"), "--pyodide", str(tmp_path)]) == 1
    assert "has no pyodide.mjs" in capsys.readouterr().err
