import numpy as np

import beyond_markowitz as bm
from practice import market_with, solves


@solves("pr-01-mix")
def _(first, second, rho, x):
    cov = np.outer([first, second], [first, second]) * [[1, rho], [rho, 1]]
    return bm.Market([0.05, 0.1], cov).portfolio([x, 1 - x]).std


@solves("pr-01-slope")
def _(low, high, one, other):
    return bm.Market([low, high], np.diag([one, other])).frontier.slope


@solves("pr-01-efficient")
def _(R, V, s, m, std):
    best = bm.target_return(market_with(R, V, s), m)
    if std < best.std - 1e-9:
        return "No portfolio has that mean and risk."
    if std < best.std + 1e-9 and best.risk_tolerance >= 0:
        return "It is efficient."
    return "It may exist, but it is not efficient."


@solves("pr-01-sharpe")
def _(R, V, s, rate):
    best = bm.max_sharpe(market_with(R, V, s, risk_free=rate))
    return (best.mean - rate) / best.std


@solves("pr-01-cash")
def _(low, high, variance, rate, gamma):
    market = bm.Market([low, high], variance * np.eye(2), risk_free=rate)
    return bm.mean_variance(market, gamma).cash
