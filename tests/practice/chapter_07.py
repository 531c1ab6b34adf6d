import numpy as np
from scipy import stats

import beyond_markowitz as bm
from practice import market_with, solves


@solves("pr-07-implied")
def _(V, s, level, z):
    assert abs(bm.Normal().quantile(level) - z) < 5e-4
    market = market_with(0.1, V, s)
    return bm.implied_risk_aversion(market, confidence=bm.Normal().cdf(z))


@solves("pr-07-certainty")
def _(R, V, s, gamma):
    best = bm.exponential_utility(market_with(R, V, s), gamma)
    return best.mean - gamma * best.variance / 2


@solves("pr-07-exists")
def _(level, beta, z, s):
    try:
        bm.var_utility(market_with(0.1, 0.01, s), beta, confidence=level)
    except bm.UnboundedError:
        return "No, a larger bet is always better."
    return "Yes, there is a best portfolio."


@solves("pr-07-tail")
def _(m, sigma, gamma):
    x = np.linspace(-300, 300, 60001) * sigma
    density = stats.laplace.logpdf(x, 0, sigma / np.sqrt(2))
    return m - np.log(np.trapezoid(np.exp(density - gamma * x), x)) / gamma
