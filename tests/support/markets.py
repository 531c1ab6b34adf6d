"""Seeded random markets, and the general solver that criteria are compared with."""

import warnings

import cvxpy as cp
import numpy as np

import beyond_markowitz as bm

ELLIPTICAL = [bm.Normal(), bm.StudentT(4), bm.Laplace(), bm.Logistic()]
FAMILIES = [*ELLIPTICAL, bm.Cantelli(), bm.Chebyshev()]


def random_market(seed, assets=None, **terms):
    """Yearly-sized means and a one-factor covariance with noise."""
    rng = np.random.default_rng(seed)
    count = assets or int(rng.integers(2, 9))
    loadings = rng.normal(0, 0.08, (count, count))
    loadings[:, 0] += 0.12
    cov = loadings @ loadings.T + np.diag(rng.uniform(0.005, 0.04, count))
    return bm.Market(rng.uniform(0.04, 0.14, count), cov, **terms)


class Problem:
    """A market's weights, mean and risk in cvxpy, with no use of the frontier."""

    def __init__(self, market):
        self.weights = w = cp.Variable(len(market.assets))
        root = np.linalg.cholesky(market.cov.to_numpy())
        self.std = cp.norm(root.T @ w)
        self.variance = cp.sum_squares(root.T @ w)
        self.mean = market.mean.to_numpy() @ w
        self.constraints = []
        if market.risk_free is None:
            self.constraints.append(cp.sum(w) == 1)
        else:
            self.mean = self.mean + market.risk_free * (1 - cp.sum(w))
        if market.bounds is not None:
            lower, upper = (side.to_numpy() for side in market.bounds)
            for sign, side in ((1, lower), (-1, upper)):
                if (closed := np.isfinite(side)).any():
                    self.constraints.append(sign * (w[closed] - side[closed]) >= 0)
            if market.risk_free is not None:
                self.constraints.append(cp.sum(w) <= 1)

    def maximise(self, objective, *constraints):
        """The best weights, or the solver's status if there are none."""
        problem = cp.Problem(cp.Maximize(objective), [*self.constraints, *constraints])
        with warnings.catch_warnings():
            # On a cone Clarabel often stalls just short of 1e-10, and then warns. The
            # caller's comparison decides whether the result is close enough.
            warnings.filterwarnings("ignore", "Solution may be inaccurate")
            problem.solve(
                cp.CLARABEL, tol_gap_abs=1e-10, tol_gap_rel=1e-10, tol_feas=1e-10
            )
        status = problem.status.removesuffix("_inaccurate")
        return self.weights.value if status == "optimal" else status
