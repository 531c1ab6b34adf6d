import numpy as np
from scipy.optimize import minimize_scalar

import beyond_markowitz as bm
from practice import solves


def best_utility(market, gamma):
    best = bm.mean_variance(market, gamma)
    return best.mean - gamma * best.variance / 2


@solves("pr-18-mandate")
def _(*numbers):
    old, new, (cap, limit) = np.split(np.array(numbers), [3, 6])
    assert np.allclose([old.sum(), new.sum()], 1)
    broken = np.linalg.norm([new, new - old], 1, axis=1) > [cap, limit]
    if broken.all():
        return "It breaks both limits."
    if broken.any():
        return f"It breaks only the {'leverage' if broken[0] else 'turnover'} limit."
    return "It meets both limits."


@solves("pr-18-price")
def _(excess, risk, gamma, limit):
    market = bm.Market([excess], [[risk**2]], risk_free=0.0)
    low, high = (
        best_utility(market.with_bounds((0, limit + step)), gamma)
        for step in (-1e-4, 1e-4)
    )
    return (high - low) / 2e-4


@solves("pr-18-band")
def _(excess, risk, cost, gamma, start):
    def loss(x):
        return gamma * (risk * x) ** 2 / 2 - excess * x + cost * abs(x - start)

    return minimize_scalar(loss, bounds=(-1, 3), options={"xatol": 1e-8}).x


@solves("pr-18-stop")
def _(low, high, variance, gamma, weight):
    """The gain per unit of turnover, when bounds allow almost no trade."""
    market = bm.Market([low, high], variance * np.eye(2))
    held = market.portfolio([weight, 1 - weight])
    near = market.with_bounds((held.weights - 1e-5, held.weights + 1e-5))
    return (best_utility(near, gamma) - held.mean + gamma * held.variance / 2) / 2e-5
