"""Running a sheet's cells, and marking them as nbgrader does."""

from functools import cache

import nbformat

from beyond_markowitz_book.course import kit

HIDDEN = "### BEGIN HIDDEN TESTS"


def cells_of(draw, key):
    return nbformat.reads(kit.sheet(draw, key), 4).cells


@cache
def _compiled(source, mode):
    return compile(source, "cell", mode)


def share(cell, names):
    """The part of its marks that a test cell gives."""
    shown, hidden = cell.source.split(HIDDEN)
    try:
        exec(_compiled(shown, "exec"), names)
        marks = eval(_compiled(hidden, "eval"), names)
    except Exception:
        return 0
    # nbgrader reads the value's text, and gives full marks if that is not a number.
    return float(repr(marks)) / cell.metadata.nbgrader.points


def shares(cells, edit=lambda source: source, skip=()):
    """Each problem's share of its marks, and the names that the cells leave."""
    found, names = {}, {}
    for cell in cells:
        name = cell.id.removeprefix("test_")
        if cell.cell_type != "code" or name in skip:
            continue
        if cell.metadata.nbgrader.grade:
            found[name] = share(cell, names)
        else:
            exec(_compiled(edit(cell.source), "exec"), names)
    return found, names
