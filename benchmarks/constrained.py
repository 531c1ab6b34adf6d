"""Chapter 18: a mandate with groups and turnover, beside PyPortfolioOpt.

Every time includes the set-up, from arrays of means and covariances to the weights.
"""

from collections.abc import Iterator
from functools import partial
from typing import Any
from unittest import mock

import clarabel
import cvxpy as cp
import numpy as np
from bounded import factor_problem
from pypfopt import EfficientFrontier
from timing import Row, median_seconds

import beyond_markowitz as bm

# Its default solver, OSQP, may give up at its own limit on iterations.
PEERS = {
    "PyPortfolioOpt": {"solver_options": {"max_iter": 10**6}},
    "PyPortfolioOpt with Clarabel": {"solver": "CLARABEL"},
}


def mandate(w: Any) -> list[Any]:
    """At most 22% in each of five groups, and a turnover of 1 from equal weights."""
    groups = np.arange(w.size) % 5 == np.arange(5)[:, None]
    return [groups @ w <= 0.22, cp.norm1(w - 1 / w.size) <= 1]


def ours(mean: np.ndarray, cov: np.ndarray, aversions: np.ndarray) -> np.ndarray:
    """One market, asked for each risk aversion."""
    market = bm.Market(mean, cov, bounds=(0, 1)).with_constraints(mandate)
    return np.array([bm.mean_variance(market, x).weights for x in aversions])


def theirs(
    mean: np.ndarray, cov: np.ndarray, aversions: np.ndarray, options: dict[str, Any]
) -> np.ndarray:
    """One problem, whose parameter it updates: its fastest way to a frontier."""
    frontier = EfficientFrontier(mean, cov, **options)
    for place in range(2):
        frontier.add_constraint(lambda w, place=place: mandate(w)[place])
    return np.array(
        [list(frontier.max_quadratic_utility(x).values()) for x in aversions]
    )


def power_row(count: int) -> Row:
    """Power utility, which must search for its peak, and how many solves that takes."""
    free = bm.Market(*factor_problem(count)[:2])

    def call() -> bm.Portfolio:
        return bm.power_utility(free.with_constraints(lambda w: [w >= 0, w <= 0.05]), 3)

    with mock.patch("clarabel.DefaultSolver", wraps=clarabel.DefaultSolver) as solver:
        weights = call().weights
    miss = abs(weights - bm.power_utility(free.with_bounds((0, 0.05)), 3).weights).max()
    note = f"{solver.call_count} solves; within {miss:.0e} of the same limits as bounds"
    return Row(f"power utility, {count} assets", median_seconds(call), note=note)


def rows() -> Iterator[Row]:
    """One portfolio and 50. At 400 assets OSQP needs minutes for 50."""
    for count in 20, 100, 400:
        mean, cov, _ = factor_problem(count)
        for aversions in [np.array([5.0])] + [np.geomspace(1, 100, 50)] * (count < 400):
            call = partial(ours, mean, cov, aversions)
            weights, seconds = call(), median_seconds(call)
            for peer, options in PEERS.items():
                other = partial(theirs, mean, cov, aversions, options)
                note = (
                    f"the weights differ by at most {abs(other() - weights).max():.0e}"
                )
                task = f"{len(aversions)} mean-variance portfolios, {count} assets"
                yield Row(task, seconds, peer, median_seconds(other), note)
    yield from map(power_row, (120, 500))
