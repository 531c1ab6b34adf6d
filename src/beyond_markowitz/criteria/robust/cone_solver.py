"""The cone programmes behind the robust criteria."""

import importlib
import math
import threading
import warnings
from dataclasses import replace
from functools import lru_cache
from typing import Any, Literal

import numpy as np

from beyond_markowitz.criteria.robust.worst_case import RobustPortfolio, Uncertainty
from beyond_markowitz.inputs.arguments import moderate
from beyond_markowitz.inputs.returns import doubt_rate
from beyond_markowitz.inputs.types import Array, Bounds
from beyond_markowitz.model.paths.bounded.bounds import check_budget, checked_bounds
from beyond_markowitz.model.paths.constrained.driver import (
    Attempt,
    Status,
    minimise,
    region_of,
)

_Goal = Literal["utility", "telser", "least VaR", "least risk"]

# Short steps gain three digits in the weights. The shortest are for a feasible set that
# is barely more than a point, as when a VaR limit is just above the least.
_ATTEMPTS = [Attempt(1e-10, 0.8), Attempt(1e-9, 0.8)]
_ATTEMPTS += [Attempt(1e-8, step) for step in (0.8, 0.99, 0.5, 0.3)]
# Compiling with parameters takes some 70 bytes for each entry of the roots and asset.
# Beyond this many, the numbers are put in first.
_MOST_PARAMETRIC = 500_000
_ALL_CASH = (
    "All cash: in the worst case, no risky holding pays for its risk.\n"
    "For the risky assets alone, leave out risk_free."
)
# In units of an asset's risk or of wealth, less than this is the solver's noise.
NOISE = 1e-9
# Compiled programmes are shared, and hold their data while they are being solved.
_SOLVING = threading.Lock()


@lru_cache(maxsize=16)
def _programme(
    goal: _Goal, assets: int, scenarios: int, boxed: bool, bounded: bool, cash: bool
) -> Any:
    """A cone programme in which every number is a parameter, so it compiles once.

    The mean is ``gain * reward`` above a common level, and ``reward`` is of order 1.
    """
    cp = importlib.import_module("cvxpy")  # Its atoms are hidden from type checkers.

    def number(name: str) -> Any:
        return cp.Parameter(name=name, nonneg=name in ("z", "caution"))

    weights, reward, std = cp.Variable(assets, "weights"), cp.Variable(), cp.Variable()
    assured = cp.Parameter(assets, "mean") @ weights
    exposure = cp.Parameter((scenarios * assets, assets), "roots") @ weights
    constraints = [] if cash else [cp.sum(weights) == number("budget")]
    if bounded:
        # A sign of 0 switches an open side off.
        sides = cp.multiply(cp.Parameter(2 * assets, "signs"), cp.hstack([weights] * 2))
        constraints.append(sides <= cp.Parameter(2 * assets, "limits"))
    if bounded and cash:
        constraints.append(cp.sum(weights) <= number("budget"))
    if boxed:
        size = cp.Variable(assets)
        constraints += [size >= weights, size >= -weights]
        assured -= cp.Parameter(assets, "radius") @ size
        exposure = cp.hstack([exposure, cp.Parameter((assets,) * 2, "spread") @ size])
    constraints.append(reward == assured)
    mean = number("gain") * reward

    if goal == "utility" and scenarios == 1:
        # No cone is needed, which gains digits. The copy keeps the parameters linear.
        copy = cp.Variable(exposure.size)
        constraints.append(copy == exposure)
        variance = cp.sum_squares(copy)
    else:
        by_scenario = cp.reshape(exposure, (scenarios, -1), order="C")
        constraints.append(cp.SOC(std * np.ones(scenarios), by_scenario, axis=1))
        variance = cp.square(std)

    if goal == "utility":
        objective = mean - number("caution") / 2 * variance
    elif goal == "telser":
        objective = reward
        constraints.append(number("z") * std - mean <= number("limit"))
    elif goal == "least VaR":
        objective = mean - number("z") * std
    else:
        objective = -std
        constraints.append(mean >= number("floor"))
    return cp.Problem(cp.Maximize(objective), constraints)


class Solver:
    """An uncertainty set in units that suit Clarabel, whatever the period.

    Returns are measured from ``level``, the risk-free rate or a typical mean, and in
    multiples of ``unit``, the risk of a typical asset.
    """

    def __init__(
        self, uncertainty: Uncertainty, risk_free: float | None, bounds: Bounds | None
    ) -> None:
        self.uncertainty = uncertainty
        self.rate = None if risk_free is None else moderate("risk_free", risk_free)
        self.bounds = checked_bounds(bounds, uncertainty.assets)
        self.cones = cones = uncertainty._cones
        variances = (cones.roots**2).sum(1).max(0) + (cones.spread**2).sum(0)
        risky = variances[variances > 0]
        self.unit = math.sqrt(np.median(risky)) if len(risky) else 1.0
        self.level = float(np.median(cones.mean)) if self.rate is None else self.rate
        if self.rate is not None:
            doubt_rate(self.rate, cones.mean, np.sqrt(variances))
        if self.bounds is not None:
            check_budget(self.bounds, cash=self.rate is not None)
        width = float((np.abs(cones.mean - self.level) + cones.radius).max())
        width = width if width > 8 * math.ulp(self.level) else math.inf
        self.gain = width / self.unit if width < math.inf else 0.0
        self.limit_dual = 0.0  # The dual of the latest VaR limit.
        self.boxed = bool(cones.radius.any() or cones.spread.any())
        self.data = {
            "mean": (cones.mean - self.level) / width,
            "radius": cones.radius / width,
            "roots": np.vstack(list(cones.roots)) / self.unit,
            "spread": cones.spread / self.unit,
            "gain": self.gain,
            "budget": 1.0,
        }

    def solve(self, goal: _Goal, **numbers: float) -> RobustPortfolio | Status:
        """The optimum, or else "infeasible", "unbounded" or "failed"."""
        scenarios, assets, _ = self.cones.roots.shape
        values = self.data | numbers
        if self.bounds is not None:
            limits = np.concatenate([-self.bounds.lower, self.bounds.upper])
            values["signs"] = np.repeat([-1, 1], assets) * (closed := limits < 1e15)
            values["limits"] = np.where(closed, limits * values["budget"], 1.0)
        elif self.cones.has_free_lunch:
            return "unbounded"
        terms = self.bounds is not None, self.rate is not None
        with _SOLVING:
            problem = _programme(goal, assets, scenarios, self.boxed, *terms)
            for parameter in problem.parameters():
                parameter.value = values[parameter.name()]
            status = _run(problem, self.cones.roots.size * assets > _MOST_PARAMETRIC)
            if status != "optimal":
                return status
            if goal == "telser":
                self.limit_dual = float(problem.constraints[-1].dual_value)
            weights: Array = problem.var_dict["weights"].value / values["budget"]
        weights[np.abs(weights) < 10 * NOISE] = 0.0
        return self.judge(weights)

    def judge(self, weights: Array) -> RobustPortfolio:
        """The worst case of weights, cleared of the solver's slips past a limit."""
        free = np.abs(weights)
        if self.bounds is not None:
            weights = weights.clip(*self.bounds)
            free = np.minimum(weights - self.bounds.lower, self.bounds.upper - weights)
        rest = 1 - weights.sum()
        if self.rate is None or (self.bounds is not None and rest < 10 * NOISE):
            weights[free.argmax()] += rest
        judged = self.uncertainty.worst_case(weights, risk_free=self.rate)
        return judged if weights.any() else replace(judged, _caption=_ALL_CASH)


def _run(problem: Any, large: bool) -> Status:
    """Solve, and leave the answer in the problem's variables."""
    from scipy import sparse

    data, chain, inverse = problem.get_problem_data(
        "CLARABEL", ignore_dpp=large, solver_opts={}
    )
    region, width = region_of(data), len(data["c"])
    hessian = sparse.triu(data.get("P", sparse.csc_array((width, width))), format="csc")
    # A programme without cones can be solved to nearly every digit.
    attempts = [Attempt(1e-13, 0.99)] * region.is_linear + _ATTEMPTS
    status, found = minimise(hessian, data["c"], region, attempts)
    if status == "optimal":
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Solution may be inaccurate")
            problem.unpack_results(found, chain, inverse)
    return status
