"""Finding which assets sit at a bound: an exact active-set method in two stages.

The first stage mends every violated Kuhn-Tucker condition at once. It usually ends in a
handful of steps, but can go round in circles, so it is stopped when it makes no
headway. The second moves one asset at a time and never raises the objective, so it
cannot cycle. Either way, a face is returned only after its conditions were checked.
"""

import math
from collections.abc import Callable

import numpy as np

from beyond_markowitz.inputs.types import Array
from beyond_markowitz.model.frontier import Frontier
from beyond_markowitz.model.paths.bounded.face import (
    Face,
    Programme,
    State,
    too_ill_conditioned,
)

# Exchanges that may pass without a new low in the number of violated conditions.
_PATIENCE = 3
# If rounding leaves no face optimal, one that is this many roundings off will do.
_LENIENCY = 1e4


def solve(face: Face, aim: Callable[[Frontier], float]) -> tuple[Face, float]:
    """A face that is optimal at some κ, and that κ, starting from ``face``.

    ``aim`` proposes a finite κ for each face that is tried. With a constant, this
    solves one quadratic programme. With a rule, it homes in on the rule's choice in
    the same steps.
    """
    face, kappa, optimal = _exchange(face, aim)
    if not optimal:
        face = _descend(face, kappa)
    return face, kappa


def _exchange(face: Face, aim: Callable[[Frontier], float]) -> tuple[Face, float, bool]:
    """The face with the fewest faults that was met, its κ, and whether it has none."""
    best, fewest, patience = (face, 0.0), math.inf, _PATIENCE
    while patience:
        kappa = aim(face.frontier)
        faults = face.faults(kappa)
        count = int(np.count_nonzero(faults))
        if count == 0:
            return face, kappa, True
        if count < fewest:
            best, fewest, patience = (face, kappa), count, _PATIENCE
        else:
            patience -= 1
        state = face.state + faults
        if state.all():  # Some asset must stay free to balance the budget.
            state = _within_bounds(face, kappa)[1]
        face = Face(face.programme, state)
    return *best, False


def _descend(face: Face, kappa: float) -> Face:
    """The optimal face at κ, reached through portfolios that respect the bounds."""
    programme = face.programme
    weights, state = _within_bounds(face, kappa)
    seen = set()
    while True:
        face = Face(programme, state)
        faults, goal = face.faults(kappa), face.weights(kappa)
        stray = np.flatnonzero(faults * face.free)
        if len(stray) and np.count_nonzero(face.free) > 1:
            # Walk towards the face's best weights until the first one meets its bound.
            bound = programme.held[faults[stray] + 1, stray]
            reach = (bound - weights[stray]) / (goal - weights)[stray]
            asset = stray[reach.argmin()]
            weights = weights + reach.min() * (goal - weights)
        elif (faults * ~face.free).any() and state.tobytes() not in seen:
            # Those weights are within reach. Free the asset that is pulled hardest.
            seen.add(state.tobytes())
            asset = np.abs(face.reading(kappa) * faults * ~face.free).argmax()
            weights = goal
        elif face.faults(kappa, _LENIENCY).any():
            raise too_ill_conditioned()
        else:
            return face
        weights = weights.clip(programme.lower, programme.upper)
        state = state.copy()
        state[asset] += faults[asset]


def _within_bounds(face: Face, kappa: float) -> tuple[Array, State]:
    """Weights near the face's that meet the bounds and budget, and their state."""
    programme = face.programme
    lower, upper = programme.lower, programme.upper
    weights = face.weights(kappa).clip(lower, upper)
    shortfall = 1 - weights.sum()
    sign, limit = (1, upper) if shortfall > 0 else (-1, lower)
    # Spend what is left on the most attractive assets, or sell the least attractive.
    appeal = kappa * programme.mean - programme.gradient(weights)
    order = np.lexsort((-sign * appeal, ~face.free))
    room = np.cumsum(np.abs(limit - weights)[order])
    last = min(int(np.searchsorted(room, abs(shortfall))), len(order) - 1)
    weights[order[:last]] = limit[order[:last]]
    weights[order[last]] += 1 - weights.sum()
    state = state_of(programme, weights)
    state[order[last]] = 0
    return weights.clip(lower, upper), state


def state_of(programme: Programme, weights: Array) -> State:
    """The state that holds at its bound each weight that is on or beyond it."""
    state = (weights >= programme.upper).astype(np.int8)
    state[weights <= programme.lower] = -1
    return state
