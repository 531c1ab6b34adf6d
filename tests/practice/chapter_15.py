import numpy as np
from scipy.optimize import least_squares

import beyond_markowitz as bm
from practice import solves


def two_assets(means, first, second, rho):
    cov = np.array([[1, rho], [rho, 1]]) * np.outer([first, second], [first, second])
    return bm.Market(means, cov, risk_free=0.0)


@solves("pr-15-implied")
def _(gamma, weight, own, other, rho):
    def misses(means):
        best = bm.mean_variance(two_assets(means, own, other, rho), gamma)
        return best.weights.to_numpy() - [weight, 1 - weight]

    return least_squares(misses, [0.05, 0.05], method="lm").x[0]


@solves("pr-15-posterior")
def _(prior, doubt, view, error):
    market, tau = bm.Market([prior], [[0.04]]), doubt**2 / 0.04
    return bm.black_litterman(market, [1], view, tau=tau, omega=error**2).mean.iloc[0]


@solves("pr-15-spread")
def _(first, second, risk, other, rho, view):
    market = two_assets([first, second], risk, other, rho)
    return bm.black_litterman(market, [1, 0], view).mean.iloc[1]


@solves("pr-15-direction")
def _(high, low, view):
    before = two_assets([high, low], 0.2, 0.15, 0.3)
    after = two_assets(bm.black_litterman(before, [1, -1], view).mean, 0.2, 0.15, 0.3)
    old, new = (bm.mean_variance(x, 3).weights.iloc[0] for x in (before, after))
    if np.isclose(old, new):
        return "Do not trade."
    return (
        "Buy shares and sell property."
        if new > old
        else "Sell shares and buy property."
    )
