"""Finding a chapter's practice problems, without running the rest of it."""

import ast
from contextlib import suppress
from pathlib import Path
from types import SimpleNamespace

from beyond_markowitz import teaching
from beyond_markowitz.teaching.problems import Practice
from beyond_markowitz_book.contents import read_notebook
from beyond_markowitz_book.sources import PublishingError

_MARK = "@bt.practice("


def _imports(source: str) -> str:
    try:
        statements = ast.parse(source).body
    except SyntaxError:  # The cell has one of IPython's magics.
        return ""
    kinds = ast.Import | ast.ImportFrom
    return "\n".join(ast.unparse(x) for x in statements if isinstance(x, kinds))


def problems_of(chapter: Path) -> list[Practice]:
    """Run each cell that defines a problem, after the notebook's imports alone."""
    found: list[Practice] = []

    def practice(label: str, title: str) -> object:
        return lambda definition: found.append(Practice(label, title, definition))

    quiet = SimpleNamespace(Problem=teaching.Problem, practice=practice)
    names: dict[str, object] = {}
    for number, cell in enumerate(read_notebook(chapter).cells, 1):
        if cell.cell_type != "code":
            continue
        try:
            if _MARK in cell.source:
                count = len(found)
                exec(cell.source, names | {"bt": quiet})
                for defined in found[count:]:
                    defined.variants()
            elif "import " in cell.source:
                with suppress(ImportError):  # It may be a file beside the notebook.
                    exec(_imports(cell.source), names)
        except Exception as error:
            raise PublishingError(
                f"{chapter.name}, cell {number}: {type(error).__name__}: {error}\n"
                "A practice problem may use the notebook's imports and what its own "
                "cell defines, and nothing else."
            ) from None
    return found
