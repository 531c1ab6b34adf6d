"""From a sheet's text to a notebook with nbgrader's marks.

A line ``%% kind name marks`` starts a cell. ``text`` and ``given`` are locked.
``number``, ``function`` and ``formula`` hold the model answer, which defines ``name``,
and get a test cell. ``prose`` holds a model answer that is marked by hand.
"""

import re
from typing import Any

import nbformat
import numpy as np
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from beyond_markowitz_book.course.dice import Numbers

_CLOSE = "np.testing.assert_allclose({}, {}, rtol=2e-3, atol={})"
_KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}


def _literal(value: Any) -> str:
    """Numbers to six digits, which are the same on every machine."""
    if np.ndim(value):
        return f"[{', '.join(map(_literal, value))}]"
    return f"{value:z.6g}"


def _close(found: str, expected: Any) -> str:
    # Among weights or returns, one near zero is judged beside the largest.
    slack = 1e-3 * np.abs(expected).max() if np.size(expected) > 2 else 0
    return _CLOSE.format(found, _literal(expected), f"{slack:.1g}")


def _tests(kind: str, name: str, expected: Any) -> tuple[str, list[str]]:
    """The test that a student sees, which is of the form alone, and the hidden ones."""
    if kind == "function":
        calls = [
            (
                ", ".join(f"np.array({x})" if np.ndim(x) else str(x) for x in given),
                result,
            )
            for given, result in expected
        ]
        return f"assert callable({name})", [_close(f"{name}({x})", y) for x, y in calls]
    if kind == "formula":
        value = f"float({name}.subs({{x: at[x.name] for x in {name}.free_symbols}}))"
        hidden = [f"at = {at}\n{_close(value, result)}" for at, result in expected]
        return f'assert isinstance({name}, sp.Expr), "Give a SymPy expression."', hidden
    shape = np.shape(expected)
    wanted = f"{shape[0]} numbers" if shape else "one number"
    shown = f'assert np.shape({name}) == {shape}, "Give {wanted}."'
    return shown, [_close(f"np.array({name}, dtype=float)", expected)]


def _cell(
    make: Any, source: str, name: str, *, solution: bool = False, marks: str = ""
) -> Any:
    cell = make(source, id=name)
    cell.metadata["nbgrader"] = {
        "grade": bool(marks),
        "grade_id": name,
        "locked": not solution,
        "schema_version": 3,
        "solution": solution,
        "task": False,
    } | ({"points": int(marks)} if marks else {})
    return cell


def sheet_notebook(text: str, answers: Numbers) -> str:
    """The instructor's copy of a sheet, as the text of a notebook."""
    cells = []
    parts = re.split(r"^%% (.*)\n", text, flags=re.MULTILINE)[1:]
    for place, (head, body) in enumerate(zip(parts[::2], parts[1::2], strict=True)):
        kind, *rest = head.split()
        if kind in ("text", "given"):
            make = new_markdown_cell if kind == "text" else new_code_cell
            cells.append(_cell(make, body.strip(), f"{kind}_{place}"))
            continue
        name, marks = rest
        if kind == "prose":
            cells.append(
                _cell(new_markdown_cell, body.strip(), name, solution=True, marks=marks)
            )
            continue
        shown, hidden = _tests(kind, name, answers[name])
        test = [shown, "### BEGIN HIDDEN TESTS", *hidden, "### END HIDDEN TESTS"]
        model = f"### BEGIN SOLUTION\n{body.strip()}\n### END SOLUTION"
        cells.append(_cell(new_code_cell, model, name, solution=True))
        cells.append(_cell(new_code_cell, "\n".join(test), f"test_{name}", marks=marks))
    notebook = new_notebook(cells=cells, metadata={"kernelspec": _KERNEL})
    return nbformat.writes(notebook) + "\n"
