from scipy import optimize

import beyond_markowitz as bm
from practice import market_with, solves

NORMAL = bm.Normal()


@solves("pr-05-marginal")
def _(kappa, sigma, z, cost):
    market = market_with(0.01, sigma**2 - 0.04 * kappa**2, 0.04)
    best = bm.max_eva(market, cost, 100, confidence=NORMAL.cdf(z))
    return f"It should take {'more' if best.risk_tolerance > kappa else 'less'} risk."


@solves("pr-05-eva")
def _(V, s, z, cost):
    market = market_with(0.1, V, s)
    return bm.max_eva(market, cost, 100, confidence=NORMAL.cdf(z)).risk_tolerance


@solves("pr-05-scores")
def _(wealth, var, raroc, cost):
    return optimize.brentq(
        lambda eva: (eva + cost * var) / var - raroc, -wealth, wealth
    )


@solves("pr-05-cash")
def _(rate, mean, sigma, z):
    market = bm.Market([mean], [[sigma**2]], risk_free=rate)

    def invests(cost):
        return (bm.max_eva(market, cost, 1, confidence=NORMAL.cdf(z)).cash < 1) - 0.5

    return optimize.bisect(invests, 0.001, 2, xtol=1e-5)
