"""From the caller's cvxpy constraints to a cone's matrices, compiled once."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from beyond_markowitz.inputs.errors import InputError
from beyond_markowitz.inputs.text import described
from beyond_markowitz.model.paths.bounded.bounds import Box
from beyond_markowitz.model.paths.constrained.driver import Region, region_of
from beyond_markowitz.model.paths.constrained.names import Names

if TYPE_CHECKING:
    from cvxpy import Constraint, Variable

Constraints = Callable[[Any], "Constraint | Iterable[Constraint]"]
"""From the weights, a cvxpy variable that also takes names, to their constraints."""

_EXAMPLE = "lambda w: [w >= 0, cp.sum(w[:3]) <= 0.4]"
_TABLES = "A Series or DataFrame goes on the right, as in w @ series or w @ table."


def _built(constraints: Constraints, weights: Variable) -> list[Constraint]:
    from cvxpy import Constraint

    if not callable(constraints):
        raise InputError(
            f"constraints is {described(constraints)}. Give a function of the weights, "
            f"such as {_EXAMPLE}."
        )
    try:
        given = constraints(weights)
        given = (
            [given] if given is None or isinstance(given, Constraint) else list(given)
        )
    except InputError:
        raise
    except Exception as error:
        raise InputError(
            f"The constraints could not be built ({str(error).strip()}). Write them "
            f"with cvxpy's functions and with <=, >= or ==, as in {_EXAMPLE}. "
            + _TABLES
        ) from error
    for number, each in enumerate(given, 1):
        if not isinstance(each, Constraint):
            raise InputError(
                f"Constraint {number} is {described(each)}, not a cvxpy constraint. "
                f"Return a list of comparisons, as in {_EXAMPLE}. {_TABLES}"
            )
        if any(x.value is None for x in each.parameters()):
            raise InputError(
                f"Constraint {number} has a parameter with no value. Set it."
            )
    return given


def _is_discrete(node: object) -> bool:
    """Whether whole numbers hide in it. FiniteSet adds its own only as it compiles."""
    from cvxpy import FiniteSet, Variable

    if isinstance(node, Variable):
        return bool(node.attributes["boolean"] or node.attributes["integer"])
    parts = node if isinstance(node, list) else getattr(node, "args", [])
    return isinstance(node, FiniteSet) or any(map(_is_discrete, parts))


def _require_convex(constraints: list[Constraint]) -> None:
    for number, each in enumerate(constraints, 1):
        if _is_discrete(each):
            raise InputError(
                f"Constraint {number} is not convex: it needs whole-number variables, "
                "as a choice among listed weights does. Give a range instead."
            )
        if not each.is_dcp():
            raise InputError(
                f"Constraint {number} is not convex by cvxpy's rules: {each!s:.200}. A "
                "convex function may be limited from above and a concave one from "
                "below, and only a linear one may be fixed."
            )


def compiled(constraints: Constraints, assets: pd.Index) -> Region:
    """The constraints, if they are convex: on the weights, then cvxpy's variables."""
    import cvxpy as cp

    names = Names(assets)
    with names.recording():
        given = _built(constraints, names.weights)
    _require_convex(given := names.aligned(given))
    # This objective numbers the weights, which finds them among the solver's variables.
    # The constraint that always holds keeps the matrix from being empty.
    marker = cp.Minimize(np.arange(1.0, len(assets) + 1) @ names.weights)
    problem = cp.Problem(marker, [*given, cp.NonNeg(1 + 0 * names.weights[0])])
    try:
        data = problem.get_problem_data(cp.CLARABEL)[0]
    except (ValueError, cp.SolverError) as error:
        raise InputError(f"The constraints cannot be compiled: {error}") from error
    if not (np.isfinite(data["A"].data).all() and (data["b"] > -np.inf).all()):
        raise InputError("The constraints hold NaN or infinity. Give finite numbers.")
    order = np.argsort(np.where(data["c"] > 0, data["c"], np.inf), kind="stable")
    return region_of(data | {"A": data["A"].tocsc()[:, order]})


def allowed(
    count: int, bounds: Box | None, mandate: Region | None, *, cash: bool
) -> Region:
    """All that limits ``count`` weights: the budget, the bounds and the mandate."""
    from scipy import sparse

    # Without a risk-free asset the weights sum to 1; with bounds, to at most 1.
    budget = int(not cash or bounds is not None)
    rows, limits = sparse.csr_array(np.ones((budget, count))), np.ones(budget)
    if bounds is not None:
        each = sparse.csr_array(sparse.identity(count))
        rows = sparse.vstack([rows, -each, each], format="csr")
        limits = np.concatenate([limits, -bounds.lower, bounds.upper])
    rows, limits, fixed = rows[limits < 1e15], limits[limits < 1e15], int(not cash)
    cones = [("ZeroConeT", fixed), ("NonnegativeConeT", len(limits) - fixed)]
    if mandate is None:
        return Region(rows.tocsc(), limits, [*cones])
    rows.resize((len(limits), mandate.matrix.shape[1]))
    matrix = sparse.vstack([rows, mandate.matrix], format="csc")
    return Region(
        matrix, np.concatenate([limits, mandate.limits]), [*cones, *mandate.cones]
    )
