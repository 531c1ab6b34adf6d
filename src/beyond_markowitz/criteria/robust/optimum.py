"""Chapter 6: the best portfolio in the worst case, found by cone programming."""

import warnings
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from beyond_markowitz.criteria.robust.cone_solver import NOISE, Solver
from beyond_markowitz.criteria.robust.worst_case import (
    RobustPortfolio,
    Uncertainty,
    checked_uncertainty,
)
from beyond_markowitz.inputs.arguments import moderate, positive
from beyond_markowitz.inputs.errors import (
    InfeasibleError,
    NoSolutionError,
    UnboundedError,
)
from beyond_markowitz.inputs.text import level, percents_apart
from beyond_markowitz.inputs.types import Bounds
from beyond_markowitz.model.families.elliptical import Family, Normal, checked_family
from beyond_markowitz.model.paths.constrained.driver import Status

# Where a unit of VaR buys this much of the means' range, the limit is near the least.
_STEEP = 30


def _failed(remedy: str) -> NoSolutionError:
    return NoSolutionError(
        "The cone solver could not settle this problem to its accuracy: the best "
        f"weights are probably enormous, or on the edge of existing. {remedy}, or drop "
        "assets that nearly duplicate others."
    )


def _tell_if_cautious(solver: Solver) -> None:
    if names := solver.cones.indefinite:
        warnings.warn(
            f"The {' and the '.join(names)} of the covariance bounds "
            f"{'is' if len(names) == 1 else 'are'} indefinite, so negative eigenvalues "
            "were dropped to make the problem convex. The reported worst case is "
            "exact, but the portfolio may be more cautious than the box requires. "
            "ScenarioUncertainty needs no such repair.",
            stacklevel=3,
        )


def robust_mean_variance(
    uncertainty: Uncertainty,
    risk_aversion: float,
    *,
    risk_free: float | None = None,
    bounds: Bounds | None = None,
) -> RobustPortfolio:
    """The portfolio with the best worst case of mean - γ variance / 2.

    Parameters
    ----------
    uncertainty
        A :class:`BoxUncertainty` or a :class:`ScenarioUncertainty`.
    risk_aversion
        γ, which must be positive.
    risk_free, bounds
        A sure rate and limits on the weights, as for :class:`Market`.

    Returns
    -------
    RobustPortfolio
        Its mean and risk are the worst that the set allows.

    Raises
    ------
    UnboundedError
        If some long-short position earns a return with no risk anywhere in the set.

    Warns
    -----
    UserWarning
        If a box's centre or half-width is indefinite. The guarantee still holds.

    Examples
    --------
    >>> box = bm.BoxUncertainty(**bm.datasets.engels_bounds())
    >>> bm.robust_mean_variance(box, risk_aversion=2).weights.round(3).tolist()
    [0.0, 0.0, 0.0, 0.516, 0.0, 0.484, 0.0]
    """
    solver = Solver(checked_uncertainty(uncertainty), risk_free, bounds)
    aversion = positive("risk_aversion", risk_aversion)
    # How far the means move the weights. The objective's larger term gets weight 1.
    reach = solver.gain / solver.unit / aversion
    answer = solver.solve("utility", gain=min(reach, 1), caution=1 / max(reach, 1))
    if isinstance(answer, str) and 1 < reach < 1e12:
        # The weights may be of the order of reach, so solve for them in that unit.
        answer = solver.solve("utility", gain=1, caution=1, budget=1 / reach)
    if answer == "unbounded" and solver.cones.is_definite:
        # Near twins call for weights so large that the solver takes them for infinite.
        for budget in np.array([1e-3, 1e-6, 1e-9]) / max(reach, 1):
            answer = solver.solve(
                "utility", gain=reach * budget, caution=1, budget=budget
            )
            if not isinstance(answer, str):
                break
    elif answer == "unbounded" and (reach < 1e6 or solver.cones.has_free_lunch):
        raise UnboundedError(
            "There is no best portfolio: some long-short position has a positive "
            "worst-case mean and no variance anywhere in the set, so more of it is "
            "always better. Use more observations or scenarios, or fewer assets."
        )
    if isinstance(answer, str):
        raise _failed("Raise risk_aversion")
    _tell_if_cautious(solver)
    return answer


def robust_telser(
    uncertainty: Uncertainty,
    var_limit: float,
    *,
    confidence: float = 0.975,
    family: Family = Normal(),
    risk_free: float | None = None,
    bounds: Bounds | None = None,
) -> RobustPortfolio:
    """The highest worst-case mean whose VaR is within a limit throughout the set.

    Parameters
    ----------
    uncertainty
        A :class:`BoxUncertainty` or a :class:`ScenarioUncertainty`.
    var_limit
        The largest value at risk allowed, as a fraction of wealth.
    confidence
        The confidence of the value at risk.
    family
        The family of the returns' distribution.
    risk_free, bounds
        A sure rate and limits on the weights, as for :class:`Market`.

    Returns
    -------
    RobustPortfolio
        Its mean and risk are the worst that the set allows. The limit need not
        bind: in a wide box, more risk soon stops buying more mean.

    Raises
    ------
    InfeasibleError
        If every portfolio's worst-case VaR is above the limit.
    UnboundedError
        If leverage raises the worst-case mean without raising the worst-case VaR.

    Warns
    -----
    UserWarning
        If a box's centre or half-width is indefinite. The guarantee still holds.

    Examples
    --------
    >>> box = bm.BoxUncertainty(**bm.datasets.engels_bounds())
    >>> round(bm.robust_telser(box, var_limit=0.06).value_at_risk(), 6)
    0.06
    >>> bm.robust_telser(box, var_limit=0.05, family=bm.StudentT(6))
    Traceback (most recent call last):
    beyond_markowitz.inputs.errors.InfeasibleError: No portfolio has a worst-case 97.5%
    VaR below 5.470%; var_limit is 5.000%. ...
    """
    solver = Solver(checked_uncertainty(uncertainty), risk_free, bounds)
    limit = moderate("var_limit", var_limit)
    z = checked_family(family).quantile(confidence)
    answer = _telser(solver, limit, z, f"{level(confidence)} VaR")
    _tell_if_cautious(solver)
    return replace(answer, _confidence=confidence, _family=family)


def _telser(solver: Solver, limit: float, z: float, measure: str) -> RobustPortfolio:
    def slack(portfolio: RobustPortfolio) -> float:
        return (limit - z * portfolio.std + portfolio.mean) / solver.unit

    # Aiming just inside the limit keeps the solver's noise from crossing it.
    room = (limit + solver.level) / solver.unit
    scale = max(abs(room), 1.0)
    for margin in (NOISE * scale, 100 * NOISE * scale):
        best = _within(solver, z, room - margin, scale)
        if isinstance(best, str) or (slack(best) >= 0 and solver.limit_dual > _STEEP):
            break
        if slack(best) >= 0:
            safer = _safest_tie(solver, best) if slack(best) > 1e3 * margin else best
            return safer if slack(safer) >= 0 else best

    safest = solver.solve("least VaR", z=z)
    if safest == "unbounded":
        raise UnboundedError(
            f"There is no best portfolio: at z = {z:.4g}, some long-short position "
            f"raises the worst-case mean and lowers the worst-case {measure}, so more "
            "of it is always better. Bound every weight, or use more "
            "observations, fewer assets or a wider set."
        )
    if not isinstance(safest, str) and slack(safest) > 0:
        # Just above the least VaR the limit leaves the solver no room, but the best
        # weights leave the safest in a nearly straight line. So solve for a looser
        # limit, and walk back along that line to this one.
        looser = room + max(1e-6 * scale - slack(safest), 10 * NOISE * scale)
        if not isinstance(far := solver.solve("telser", z=z, limit=looser), str):
            return _on_the_limit(solver, safest, far, slack)
    if not isinstance(best, str) and slack(best) >= 0:
        return best
    if isinstance(safest, str) or slack(safest) > 1e3 * NOISE:
        raise _failed("Lower var_limit, raise the confidence")
    if slack(safest) >= -NOISE:
        return safest
    raise _infeasible(solver, z * safest.std - safest.mean, limit, measure)


def _infeasible(
    solver: Solver, var: float, limit: float, measure: str
) -> InfeasibleError:
    least, asked = percents_apart(var, limit)
    finding = f"No portfolio has a worst-case {measure} below {least}"
    if solver.cones.indefinite:
        finding = (
            f"The least worst-case {measure} found is {least} (the covariance bounds "
            "are indefinite, so the search is cautious)"
        )
    return InfeasibleError(
        f"{finding}; var_limit is {asked}. Raise the limit, lower the "
        "confidence or shrink the set."
    )


def _within(
    solver: Solver, z: float, room: float, scale: float
) -> RobustPortfolio | Status:
    """Solve for this limit, and if that fails, in units of its size."""
    best = solver.solve("telser", z=z, limit=room)
    if isinstance(best, str) and 1 < scale < 1e12:
        return solver.solve("telser", z=z, limit=room / scale, budget=1 / scale)
    return best


def _on_the_limit(
    solver: Solver,
    near: RobustPortfolio,
    far: RobustPortfolio,
    slack: Callable[[RobustPortfolio], float],
) -> RobustPortfolio:
    """The furthest mix from ``near`` towards ``far`` that is within the limit."""
    for _ in range(40):
        middle = solver.judge((near.weights + far.weights).to_numpy() / 2)
        near, far = (middle, far) if slack(middle) >= 0 else (near, middle)
    return near


def _safest_tie(solver: Solver, best: RobustPortfolio) -> RobustPortfolio:
    """Where the limit does not bind, the least risk that has the same mean."""
    low = solver.cones.mean - solver.cones.radius
    if np.isclose(low, low.max(), rtol=1e-12, atol=0).sum() == 1:
        return best
    floor = (best.mean - solver.level) / solver.unit - NOISE
    safest = solver.solve("least risk", floor=floor)
    return best if isinstance(safest, str) else safest
