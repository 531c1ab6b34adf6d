"""A kernel that is used again keeps nothing of the notebook before."""

from contextlib import closing

import pytest
from nbclient.exceptions import CellExecutionError
from nbformat.v4 import new_code_cell, new_notebook

from beyond_markowitz_book.site.kernel import Kernel

LOOK = """import os, matplotlib
print("left" in dir(), os.listdir(), matplotlib.rcParams["font.size"] == 31)"""
LEAVE = "left = open('file', 'w').close(); matplotlib.rcParams['font.size'] = 31"


def test_names_files_and_style_do_not_reach_the_next_notebook():
    first = new_notebook(cells=list(map(new_code_cell, [LOOK, LEAVE, LOOK, "1 / 0"])))
    second = new_notebook(cells=[new_code_cell(LOOK)])
    with closing(Kernel(for_site=True)) as kernel:
        with pytest.raises(CellExecutionError):
            kernel.run(first)
        kernel.run(second)
    assert first.cells[2].outputs[0].text == "True ['file'] True\n"
    assert second.cells[0].outputs[0].text == "False [] False\n"
