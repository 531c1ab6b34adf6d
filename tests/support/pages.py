"""The book's notebooks, and the parts of them that the tests look at."""

import re
from pathlib import Path
from types import SimpleNamespace

import nbformat

ROOT = Path(__file__).parents[2]
CACHE = ROOT / "_build" / "cache"
NOTEBOOKS = sorted((ROOT / "book").glob("*.ipynb"))
PAGES = NOTEBOOKS + sorted((ROOT / "book").glob("*.md"))
CHAPTERS = [path for path in NOTEBOOKS if path.name[0].isdigit()]
SUPPORT = str(Path(__file__).parent)
PREPARE = f"import sys; sys.path.append({SUPPORT!r}); import in_kernel"


def stem(path):
    return path.stem


def is_solution(cell):
    return "solution" in cell.metadata.get("tags", [])


def is_folded(cell):
    return "hide-input" in cell.metadata.get("tags", [])


def exercises(path):
    """Each exercise's label and statement, and the name of its checker, if any."""
    found = []
    for cell in nbformat.read(path, 4).cells:
        if label := re.search(r"\{exercise\}.*\n:label: (\S+)", cell.source):
            found.append(
                SimpleNamespace(label=label[1], statement=cell.source, checker=None)
            )
        elif found and cell.cell_type == "code":
            found[-1].checker = re.search(r"(\w+)\.check\(", cell.source)[1]
    return found


def text_of(path, kind, solutions=True):
    """The source of all the cells of one kind, "code" or "markdown"."""
    return "\n\n".join(
        cell.source
        for cell in nbformat.read(path, 4).cells
        if cell.cell_type == kind and (solutions or not is_solution(cell))
    )


def solution_blocks(path):
    """The code of the worked solutions."""
    return [
        block
        for cell in nbformat.read(path, 4).cells
        if is_solution(cell)
        for block in re.findall(r"```python\n(.*?)```", cell.source, re.DOTALL)
    ]
