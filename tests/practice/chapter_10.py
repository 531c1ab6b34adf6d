import numpy as np
from scipy import optimize

import beyond_markowitz as bm
from practice import solves


def long_only(means, variance):
    return bm.Market(means, variance * np.eye(len(means)), bounds=(0, 1))


@solves("pr-10-basket")
def _(first, second, variance, covariance, gamma):
    cov = [[variance, covariance], [covariance, variance]]
    best = bm.mean_variance(bm.Market([first, second], cov, bounds=(0, 1)), gamma)
    if best.weights.iloc[1] > 0:
        return "No, she should buy some of the second."
    return "Yes, it is the optimum."


@solves("pr-10-hurdle")
def _(first, second, third, variance, gamma, *held):
    def weights(rise):
        market = long_only([first, second, third + rise], variance)
        return bm.mean_variance(market, gamma).weights.to_numpy()

    assert np.allclose(weights(0), [*held, 0])
    return optimize.brentq(lambda rise: weights(rise)[2] - 1e-5, 0, 0.2, xtol=1e-6)


@solves("pr-10-drop")
def _(first, second, third, variance, gamma):
    market = long_only([first, second, third], variance)
    return bm.mean_variance(market, gamma).weights.iloc[1]


@solves("pr-10-corner")
def _(low, middle, high, variance):
    corners = long_only([low, middle, high], variance).corners()
    return next(x.risk_tolerance for x in corners if x.weights.iloc[0] < 1e-12)


@solves("pr-10-cost")
def _(first, second, gamma, *wanted):
    cov = np.diag([first, second])
    market = bm.Market(gamma * cov @ wanted, cov)
    free, banned = (
        bm.mean_variance(x, gamma) for x in (market, market.with_bounds((0, 1)))
    )
    assert np.allclose(free.weights, wanted)
    return free.mean - banned.mean - gamma * (free.variance - banned.variance) / 2
