import numpy as np
from scipy import optimize, stats

import beyond_markowitz as bm
from practice import market_with, solves


@solves("pr-08-growth")
def _(gain, loss, stake):
    wealth = 1.0
    for outcome in [gain, -loss] * 50:
        wealth += stake * wealth * outcome
    return optimize.brentq(lambda rate: np.exp(100 * rate) - wealth, -1, 1)


@solves("pr-08-gamble")
def _(gain, loss, gamma):
    return stats.pmean([1 + gain, 1 - loss], 1 - gamma) - 1


@solves("pr-08-certainty")
def _(m, sigma, gamma):
    return bm.certainty_equivalent(bm.Market([m], [[sigma**2]]).portfolio([1]), gamma)


@solves("pr-08-exists")
def _(s, gamma):
    try:
        bm.power_utility(market_with(0.01, 1e-6, s), gamma)
    except bm.NoSolutionError:
        return "No, it rises all along the frontier."
    return "Yes, there is a peak."


@solves("pr-08-peak")
def _(R, V, s, gamma):
    return bm.power_utility(market_with(R, V, s), gamma).risk_tolerance
