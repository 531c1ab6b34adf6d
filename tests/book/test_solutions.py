"""A chapter's open cells run alone, followed by its solutions."""

import re

import nbformat
import pytest
from nbclient.exceptions import CellExecutionError
from pages import CHAPTERS, PREPARE, exercises, is_folded, solution_blocks, stem

from beyond_markowitz_book.site.kernel import run_notebook

DIGITS = {"one": 1, "two": 2, "three": 3, "four": 4, "five": 5, "six": 6}
# The checkers' cell may leave nothing behind that a solution could lean on.
ONLY_CHECKERS = """
_names = dict(globals())
exec({source!r}, _names)
globals().update(in_kernel.checkers(_names))
"""


def run(sources):
    cells = [nbformat.v4.new_code_cell(source) for source in [PREPARE, *sources]]
    try:
        run_notebook(nbformat.v4.new_notebook(cells=cells), for_site=False)
    except CellExecutionError as error:
        cell = str(error).split("------------------")[1][:200]
        message = f"{error.ename}: {error.evalue}\nIn the cell{cell}"
        raise pytest.fail.Exception(message, pytrace=False) from None
    shown = [output for cell in cells for output in cell.outputs]
    assert [x.text for x in shown if x.get("name") == "stderr"] == []
    assert not any("Not yet." in x.get("data", {}).get("text/plain", "") for x in shown)


def code_cells(path):
    return [cell for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]


def rounding(statement):
    """The format that rounds as "to two decimal places" or the like asks."""
    for sentence in re.split(r"(?<=[.?])\s", statement):
        percent = "percent" in sentence
        if found := re.search(r"(\w+) (decimal place|significant)", sentence):
            kind = "g" if found[2] == "significant" else "%" if percent else "f"
            return f".{DIGITS[found[1]]}{kind}"
        if re.search(r"whole number|to the nearest (euro|whole|percent)", sentence):
            return ".0%" if percent else ".0f"
    return None


@pytest.mark.parametrize("path", CHAPTERS, ids=stem)
def test_the_cells_in_view_are_enough_for_themselves_and_the_exercises(path):
    sources = ["in_kernel.watch()"]
    for cell in code_cells(path):
        if "bt.Exercise(" in cell.source:
            sources.append(ONLY_CHECKERS.format(source=cell.source))
        elif not is_folded(cell):
            sources.append(cell.source)
    roundings = {x.checker: rounding(x.statement) for x in exercises(path)}
    run(
        [
            *sources,
            *solution_blocks(path),
            "in_kernel.assert_solved(globals(), True)",
            f"in_kernel.assert_checkers_discern(globals(), {roundings})",
        ]
    )
