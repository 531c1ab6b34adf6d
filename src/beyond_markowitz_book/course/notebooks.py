"""From a sheet's text to a notebook with nbgrader's marks.

A line ``%% kind name marks`` starts a cell. ``text`` and ``given`` are locked,
and so is ``marking``, which gets the code that the tests call.
``number``, ``function`` and ``formula`` hold the model answer, which defines ``name``,
and get a test cell. ``prose`` holds a model answer that is marked by hand.

Keep the cells' names and places: nbgrader matches a handed-in notebook by them.
"""

import inspect
import re
from collections.abc import Callable, Collection, Sequence

import nbformat
import numpy as np
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from numpy.typing import ArrayLike

from beyond_markowitz_book.course import marking
from beyond_markowitz_book.course.dice import Numbers

# For each function: the arguments of its visible test, and the shape of its result.
_EXAMPLES: dict[str, tuple[Sequence[ArrayLike], tuple[int, ...]]] = {
    "cash_held": (([0.06, 0.14], [[0.02, 0.0], [0.0, 0.02]], 0.02, 4), ()),
    "sure_limit": ((0.1, 0.01, 0.16, 0.9), ()),
    "sure_return": (([-0.1, 0.0, 0.2], [0.25, 0.25, 0.5], 3), ()),
    "sample_shortfall": (([0.03, -0.01, 0.02, 0.0], 0.75), ()),
    "worst_drawdown": (([0.1, -0.2, 0.05],), ()),
    "split_returns": (([100.0, 102.0, 52.0, 51.0], 2, 2), (3,)),
}
_MARKING = inspect.getsource(marking).partition("\n\n")[2].rstrip()
_KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}


def _literal(value: ArrayLike) -> str:
    """Numbers to six digits, which are the same on every machine."""
    if np.ndim(value):
        return f"[{', '.join(map(_literal, np.asarray(value)))}]"
    return format(value, "z.6g")


def _arguments(given: Sequence[ArrayLike]) -> str:
    return f"[{', '.join(f'np.array({x!s})' if np.ndim(x) else str(x) for x in given)}]"


def _tests(kind: str, name: str, answers: Numbers, marks: str) -> tuple[str, str]:
    """The test that a student sees, which is of the form alone, and the hidden one.

    nbgrader takes the value of the hidden one, which ends the cell, as the marks.
    """
    expected = answers[name]
    if kind == "number":
        # Weights may come from a solver, so one near zero is judged beside the largest.
        slack = f", atol={1e-3 * np.abs(expected).max():.1g}" * ("weights" in name)
        return (
            f"check_numbers({name}, shape={np.shape(expected)})",
            f"mark_numbers({name}, {_literal(expected)}, marks={marks}{slack})",
        )
    if kind == "function":
        example, shape = _EXAMPLES[name]
        shown = f"check_function({name}, {_arguments(example)}, shape={shape})"
        cases = [(_arguments(given), result) for given, result in expected]
    else:
        shown, cases = f"check_formula({name}, {list(expected[0][0])})", expected
    rows = "".join(f"    ({given}, {_literal(result)}),\n" for given, result in cases)
    return shown, f"mark_{kind}({name}, [\n{rows}], marks={marks})"


def _cell(
    make: Callable[..., nbformat.NotebookNode],
    source: str,
    name: str,
    *,
    solution: bool = False,
    marks: str = "",
) -> nbformat.NotebookNode:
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


def _is_shared(parts: list[str]) -> bool:
    """Whether the first of these cells sets out data for the problems after it."""
    kinds = [head.split()[0] for head in parts[::2]]
    return kinds[0] in ("text", "given") and "given" in kinds[:2]


def sheet_notebook(text: str, answers: Numbers, problems: Collection[int]) -> str:
    """The instructor's copy of these problems of a sheet, as the text of a notebook."""
    cells, wanted = [], True
    parts = re.split(r"^%% (.*)\n", text, flags=re.MULTILINE)[1:]
    for place, (head, body) in enumerate(zip(parts[::2], parts[1::2], strict=True)):
        kind, *rest = head.split()
        if heading := re.search(r"^## (\d)\. ", body, re.MULTILINE):
            wanted = int(heading[1]) in problems
            body = body if wanted else body[: heading.start()]
        if not (wanted or (body if heading else _is_shared(parts[2 * place :]))):
            continue
        if kind == "marking":
            cells.append(_cell(new_code_cell, body + _MARKING, f"given_{place}"))
            cells[-1].metadata["jupyter"] = {"source_hidden": True}
            continue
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
        shown, hidden = _tests(kind, name, answers, marks)
        test = [shown, "### BEGIN HIDDEN TESTS", hidden, "### END HIDDEN TESTS"]
        model = f"### BEGIN SOLUTION\n{body.strip()}\n### END SOLUTION"
        cells.append(_cell(new_code_cell, model, name, solution=True))
        cells.append(_cell(new_code_cell, "\n".join(test), f"test_{name}", marks=marks))
    notebook = new_notebook(cells=cells, metadata={"kernelspec": _KERNEL})
    return nbformat.writes(notebook) + "\n"
