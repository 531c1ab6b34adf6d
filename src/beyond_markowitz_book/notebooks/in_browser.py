"""Setting up the browser's kernel, where this module is ``beyond_markowitz_lite``.

It runs before NumPy is there, so it imports nothing of the library.
"""

import ast
import importlib.util
import re
import sys
from collections.abc import Iterator
from contextlib import suppress
from importlib import metadata
from types import TracebackType
from typing import Any

_LIBRARY = "beyond-markowitz"
_MODULES = {"cvxpy-base": "cvxpy", "ipython": "IPython"}
_OWN_SCOPE = (ast.Lambda, ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp)


async def install() -> None:
    """Install the library and all that it needs, and say what could not be had."""
    import piplite
    from IPython.core.getipython import get_ipython

    await piplite.install(_LIBRARY, deps=False)
    needs = metadata.requires(_LIBRARY) or []
    for need in needs:
        # One that is not listed raises, and one that was not fetched does not.
        with suppress(Exception):
            await piplite.install(need)
    importlib.invalidate_caches()
    modules = {_module(re.split(r"[^\w-]", need)[0]) for need in needs}
    prepare(
        get_ipython(), sorted(x for x in modules if not importlib.util.find_spec(x))
    )


def _module(package: str) -> str:
    return _MODULES.get(package, package.replace("-", "_"))


def prepare(shell: Any, missing: list[str]) -> None:
    """Let ``shell`` pass over the cells that need one of the ``missing`` packages."""
    with suppress(ImportError):
        import tqdm

        tqdm.tqdm.monitor_interval = 0  # or it warns that it cannot start a thread
    if not missing:
        print("The book's library is ready.")
        return
    print(
        f"This browser could not load {', '.join(missing)}. A cell that needs one will "
        "say so, and the others will run. If your connection failed, restart the "
        "kernel and try again."
    )
    skipper = _Skipper(set(map(_module, missing)))
    shell.ast_transformers.append(skipper)
    shell.set_custom_exc(
        (ModuleNotFoundError, NameError),
        lambda shell, kind, error, trace, **_: skipper.explain(shell, error, trace),
    )


class _Skipper(ast.NodeTransformer):
    """Follows what a missing package leaves undefined, from one cell to the next."""

    def __init__(self, modules: set[str]) -> None:
        self._modules = modules
        self._undefined: dict[str, str] = {}
        self._cell: list[ast.stmt] = []

    def visit_Module(self, node: ast.Module) -> ast.Module:
        """Drop the imports that would fail, so that the rest of their cell runs."""
        self._cell = node.body = [x for x in node.body if not self._is_lost(x)]
        return node

    def _is_lost(self, statement: ast.stmt) -> bool:
        match statement:
            case ast.Import([ast.alias(name)]) | ast.ImportFrom(str(name)):
                module = name.partition(".")[0]
                if module in self._modules and module not in sys.modules:
                    self._undefined |= dict.fromkeys(_bound(statement), module)
                    return True
        return False

    def explain(self, shell: Any, error: Any, trace: TracebackType | None) -> None:
        """Say why the cell stopped. Any other error is shown as usual."""
        if isinstance(error, NameError):
            module = self._undefined.get(error.name or "")
        else:
            module = (error.name or "").partition(".")[0]
        if module not in self._modules:
            shell.showtraceback()
            return
        while trace and trace.tb_frame.f_globals is not shell.user_global_ns:
            trace = trace.tb_next
        # Later cells must not take an older value for one that this cell was to give.
        for statement in self._cell:
            if trace and (statement.end_lineno or 0) >= trace.tb_lineno:
                for name in _bound(statement):
                    self._undefined[name] = module
                    shell.user_ns.pop(name, None)
        print(
            f"Skipped: this cell needs {module}, which this browser could not load. "
            "The book's page shows its result."
        )


def _bound(node: ast.AST) -> Iterator[str]:
    """The global names to which a statement gives a value."""
    match node:
        case ast.Name(name, ast.Store()) | ast.FunctionDef(name) | ast.ClassDef(name):
            yield name
        case ast.alias(name, asname):
            yield asname or name.partition(".")[0]
        case _ if not isinstance(node, _OWN_SCOPE):
            for child in ast.iter_child_nodes(node):
                yield from _bound(child)
