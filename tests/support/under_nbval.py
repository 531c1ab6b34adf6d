"""A pytest plugin: cells that nbval runs before and after each notebook's own."""

from collections import defaultdict

import nbformat
import pytest
from nbval.plugin import IPyNbCell
from pages import PREPARE, solution_blocks

# nbval starts a kernel in book/, and a chapter may save files.
BEFORE = f"""{PREPARE}
import os, tempfile
_scratch = tempfile.TemporaryDirectory()
os.chdir(_scratch.name)
in_kernel.watch()"""


def pytest_configure(config):
    # Not a kernel called python3 that belongs to another environment.
    config.option.nbval_current_env = not config.option.nbval_kernel_name


def _after(path):
    yield "Figures stay live", "in_kernel.assert_widgets_still_work()"
    if solution_blocks(path):
        yield "Nothing is solved", "in_kernel.assert_solved(globals(), False)"
        for number, block in enumerate(solution_blocks(path)):
            yield f"Solution code {number}", block
        yield "All is solved", "in_kernel.assert_solved(globals(), True)"
    yield "Labels are clear", "in_kernel.assert_labels_are_clear()"


def _cell(notebook, name, source):
    cell = nbformat.v4.new_code_cell(source)
    return IPyNbCell.from_parent(
        notebook, name=name, cell_num=-1, cell=cell, options=defaultdict(bool)
    )


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report(collector):
    report = yield
    if any(isinstance(item, IPyNbCell) for item in report.result):
        report.result[:] = [
            _cell(collector, "Set up", BEFORE),
            *report.result,
            *(_cell(collector, *pair) for pair in _after(collector.path)),
        ]
        for item in report.result:  # They share a kernel, so they share a worker.
            item.add_marker(pytest.mark.xdist_group(collector.path.stem))
    return report


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item):
    result = yield
    if isinstance(item, IPyNbCell):
        for output in item.test_outputs:
            shown = output.get("data", {})
            if output.get("name") == "stderr":
                item.raise_cell_error(f"The cell gave a warning.\n{output.text}")
            if shown.get("text/plain", "").startswith("Not yet."):
                item.raise_cell_error(f"A checker refused: {shown['text/plain']}")
            if "=" not in shown.get("text/latex", "="):
                item.raise_cell_error("SymPy's result has no name: use show_equations.")
    return result
