"""SymPy's results, each shown under its name."""

from collections.abc import Mapping

import sympy as sp
from IPython.display import display

from beyond_markowitz.inputs.errors import InputError


def show_equations(results: Mapping[str | sp.Basic, sp.Basic | sp.MatrixBase]) -> None:
    r"""Show each result as an equation on a line of its own.

    Parameters
    ----------
    results
        SymPy's expressions, each under its left side: LaTeX, or a SymPy symbol.

    Examples
    --------
    >>> import sympy as sp
    >>> k, s, V = sp.symbols("kappa s V")
    >>> bt.show_equations({r"d\sigma^2/d\kappa": sp.diff(V + k**2 * s, k)})
    {...'d\\sigma^2/d\\kappa = 2*kappa*s'}
    """
    if not isinstance(results, Mapping):
        raise InputError('Give each result a name, as in {"m": R + kappa * s}.')
    for name, result in results.items():
        left = name if isinstance(name, str) else sp.latex(name)
        latex = rf"$\displaystyle {left} = {sp.latex(result, ln_notation=True)}$"
        display({"text/latex": latex, "text/plain": f"{name} = {result}"}, raw=True)
