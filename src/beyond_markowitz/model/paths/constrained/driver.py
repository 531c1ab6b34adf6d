"""The one place that calls Clarabel, the solver of cone programmes."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

import numpy as np

from beyond_markowitz.inputs.types import Array

if TYPE_CHECKING:
    from scipy.sparse import csc_array

Status = Literal["optimal", "infeasible", "unbounded", "failed"]
_STATUS: dict[str, Status] = {
    "Solved": "optimal",
    "PrimalInfeasible": "infeasible",
    "DualInfeasible": "unbounded",
}


class Region(NamedTuple):
    """The set of x with ``limits - matrix @ x`` in a product of cones.

    A cone is the name of Clarabel's class and its arguments, which can be pickled.
    """

    matrix: csc_array
    limits: Array
    cones: list[tuple[Any, ...]]

    def shifted(self, offset: Array) -> Region:
        """The same constraints, on ``offset`` plus the first entries of x."""
        moved = self.matrix[:, : len(offset)] @ offset
        return self._replace(limits=self.limits - moved)

    @property
    def is_linear(self) -> bool:
        """Whether it has only linear equations and inequalities."""
        return all(cone[0] in ("ZeroConeT", "NonnegativeConeT") for cone in self.cones)


def region_of(data: dict[str, Any]) -> Region:
    """The constraints in what cvxpy's ``get_problem_data`` returns."""
    dims = data["dims"]
    cones: list[tuple[Any, ...]] = [
        ("ZeroConeT", dims.zero),
        ("NonnegativeConeT", dims.nonneg),
    ]
    cones += [("SecondOrderConeT", size) for size in dims.soc]
    cones += [("PSDTriangleConeT", size) for size in dims.psd]
    cones += [("ExponentialConeT",)] * dims.exp
    cones += [("PowerConeT", power) for power in dims.p3d]
    cones += [("GenPowerConeT", powers, 1) for powers in getattr(dims, "pnd", [])]
    return Region(data["A"].tocsc(), data["b"].copy(), cones)


class Attempt(NamedTuple):
    """Settings to try. Clarabel may stall just short of a tight tolerance."""

    tolerance: float
    step: float  # The share of the way to the cone's edge that a step may go.
    refine: bool = True  # Whether each step's linear system is solved twice over.


def minimise(
    hessian: csc_array,
    gradient: Array,
    region: Region,
    attempts: Iterable[Attempt],
    most_gain: float = np.inf,
) -> tuple[Status, Any]:
    """Minimise x'Px/2 + q'x, given P's upper triangle: a status, and Clarabel's answer.

    An answer is rejected if it owes more than ``most_gain`` of its objective to
    breaking the limits. That happens where they leave no room: the breach is then
    tiny, but the duals are huge and x is far out.
    """
    import clarabel

    cones = [getattr(clarabel, kind)(*sizes) for kind, *sizes in region.cones]
    # Clarabel drops the row of an infinite limit.
    closed = region.limits < 1e20
    data = hessian, gradient, region.matrix, np.where(closed, region.limits, 1e30)
    status: Status = "failed"
    for attempt in attempts:
        found = clarabel.DefaultSolver(*data, cones, _settings(attempt)).solve()
        almost = str(found.status).startswith("Almost")
        status = _STATUS.get(str(found.status).removeprefix("Almost"), "failed")
        if status == "optimal":
            breach = (region.matrix @ np.array(found.x) + found.s - data[3])[closed]
            gain = abs(breach @ np.array(found.z)[closed])
            if gain > most_gain * max(abs(found.obj_val), 1):
                status = "failed"
        # "Almost infeasible" and "almost unbounded" deserve another attempt.
        if status == "optimal" or (status != "failed" and not almost):
            break
    return status, found


def _settings(attempt: Attempt) -> object:
    import clarabel

    settings = clarabel.DefaultSettings()
    settings.verbose, settings.max_step_fraction = False, attempt.step
    settings.iterative_refinement_enable = attempt.refine
    # "Almost solved" means within this, which is still good enough to use.
    reduced = attempt.tolerance * (100 if attempt.refine else 1)
    for name in ("tol_gap_abs", "tol_gap_rel", "tol_feas"):
        setattr(settings, name, attempt.tolerance)
        setattr(settings, f"reduced_{name}", reduced)
    return settings
