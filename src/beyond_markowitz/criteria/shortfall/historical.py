"""Chapter 11: the least expected shortfall over past returns, with no family."""

import math

import numpy as np

from beyond_markowitz.inputs.arguments import confidence_level
from beyond_markowitz.inputs.errors import InputError, NoSolutionError, UnboundedError
from beyond_markowitz.inputs.returns import returns_table
from beyond_markowitz.inputs.text import level, percent
from beyond_markowitz.inputs.types import Bounds, Returns
from beyond_markowitz.model.paths.bounded.bounds import check_budget, checked_bounds
from beyond_markowitz.model.portfolio import Portfolio


def min_historical_shortfall(
    returns: Returns, confidence: float = 0.975, bounds: Bounds | None = None
) -> Portfolio:
    """The fully invested portfolio with the least mean loss in its worst past periods.

    It minimises c + Σ max(loss - c, 0)/(n(1 - confidence)) over the weights and c, the
    linear programme of Rockafellar and Uryasev (2000). The result has the sample's
    mean and variance, and its caption gives that shortfall. Its own method
    ``expected_shortfall`` assumes a family, and so gives another number.

    Parameters
    ----------
    returns
        Simple net returns as decimals, a row a period or scenario, in any order.
    confidence
        The tail holds the worst ``1 - confidence`` of the rows: at least one row.
    bounds
        ``(lower, upper)``, as for :class:`Market`.

    Raises
    ------
    UnboundedError
        If some long-short position gained even in its own worst periods.

    Examples
    --------
    >>> returns = [[0.1, -0.1], [-0.05, 0.2], [0.1, 0.1], [0.2, 0.1]]
    >>> bm.min_historical_shortfall(returns, 0.75).weights.round(4).tolist()
    [0.6667, 0.3333]
    """
    from scipy.optimize import linprog

    table, confidence = returns_table(returns), confidence_level(confidence)
    (n, N), r = table.shape, table.to_numpy()
    if (tail := n * (1 - confidence)) < 1 - 1e-9:
        raise InputError(
            f"returns has {n} rows, so the tail at {level(confidence)} holds none. "
            f"Give {math.ceil(n / tail - 1e-9)} or more, or lower the confidence."
        )
    box = checked_bounds((None, None) if bounds is None else bounds, table.columns)
    assert box is not None
    check_budget(box, cash=False)
    # The dual has a row for each asset, not each period, and is far quicker. It finds
    # the worst probabilities for the periods, and its multipliers are the weights.
    unit, limits = np.abs(r).mean() or 1.0, np.r_[-box.lower, box.upper]
    sides = np.hstack([np.eye(N), -np.eye(N)])[:, closed := np.isfinite(limits)]
    rows = np.hstack([r.T / unit, np.ones((N, 1)), sides])
    found = linprog(
        np.r_[np.zeros(n), -1, limits[closed]],
        A_eq=np.vstack([rows, np.arange(rows.shape[1]) < n]),
        b_eq=np.r_[np.zeros(N), 1],
        bounds=[(0, 1 / tail)] * n + [(None, None)] + [(0, None)] * closed.sum(),
        options={"presolve": False},
    )
    if found.status == 2:
        raise UnboundedError(
            "The historical shortfall has no minimum: some long-short position gained "
            "even in its worst periods. Use more rows or fewer assets, or give bounds."
        )
    if not found.success:
        raise NoSolutionError(f"The linear programme failed: {found.message}")
    weights = np.clip(-found.eqlin.marginals[:N], *box) + 0.0
    caption = f"Historical {level(confidence)} shortfall: {percent(-unit * found.fun)}"
    moments = float(np.mean(r @ weights)), float(np.var(r @ weights, ddof=1))
    return Portfolio(table.columns.view(), weights, 0.0, *moments, None, caption)
