"""Markets and a general smooth solver for the tests of the utility criteria."""

import numpy as np
from markets import random_market
from scipy import optimize

TERMS = {
    "free": {},
    "cash": {"risk_free": 0.03},
    "long": {"bounds": (0, 1)},
    "boxed with cash": {"risk_free": 0.03, "bounds": (-0.1, 0.4)},
}


def market_with(terms, seed):
    return random_market(seed, assets=5, **TERMS[terms])


def moments(market, weights):
    mean = market.mean.to_numpy() @ weights
    if market.risk_free is not None:
        mean += market.risk_free * (1 - weights.sum())
    return mean, weights @ market.cov.to_numpy() @ weights


def maximise(market, objective):
    """SLSQP over the weights, from equal ones, for an objective(mean, variance)."""
    count = len(market.assets)
    rate = market.risk_free or 0.0
    excess, cov = market.mean.to_numpy() - rate, market.cov.to_numpy()
    limits, kind = None, "eq" if market.risk_free is None else None
    if market.bounds is not None:
        limits, kind = optimize.Bounds(*market.bounds), kind or "ineq"
    result = optimize.minimize(
        lambda w: -objective(rate + excess @ w, w @ cov @ w),
        np.full(count, 1 / count),
        method="SLSQP",
        jac="3-point",
        bounds=limits,
        constraints=[{"type": kind, "fun": lambda w: 1 - w.sum()}] if kind else [],
        options={"ftol": 1e-14, "maxiter": 300},
    )
    assert result.success, result.message
    return result.x
