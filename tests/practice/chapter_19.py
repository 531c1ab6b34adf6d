import numpy as np
from scipy import stats
from scipy.optimize import brentq

import beyond_markowitz as bm
from practice import solves


def log_return(rate, excess, risk, share):
    """A year's mean and variance of the log return, rebalanced a million times."""
    moves = 1e-6 * (rate + share * excess) + 1e-3 * share * risk * np.array([1, -1])
    return 1e6 * np.log1p(moves).mean(), 1e6 * np.log1p(moves).var()


@solves("pr-19-growth")
def _(rate, mean, risk, gamma):
    market = bm.Market([mean], [[risk**2]], risk_free=rate)
    share = bm.mean_variance(market, gamma).weights.iloc[0]
    return log_return(rate, mean - rate, risk, share)[0]


@solves("pr-19-frontier")
def _(rate, ratio, years, mean):
    market = bm.Market([rate + 0.2 * ratio], [[0.04]], risk_free=rate)
    return bm.dynamic_mean_variance(market, int(years), mean - 1).std


@solves("pr-19-holding")
def _(mean, risk, target, wealth):
    """A plan of five years that began with 100 thousand, seen in its third year."""
    market = bm.Market([mean], [[risk**2]], risk_free=0.0)

    def plan(promise):
        return bm.dynamic_mean_variance(market, 5, promise)

    promise = brentq(lambda x: 100 * plan(x).goal - target, 0.01, 3)
    return 100 * plan(promise).holdings(2, wealth / 100).sum()


@solves("pr-19-kataoka")
def _(ratio, years, level, z):
    assert abs(bm.Normal().quantile(level) - z) < 5e-4
    mean, variance = log_return(0, 0.2 * ratio, 0.2, share=0.001)
    floor = stats.norm.ppf(1 - level, years * mean, np.sqrt(years * variance))
    return (
        "Yes, she holds some of the fund." if floor > 0 else "No, she holds only cash."
    )
