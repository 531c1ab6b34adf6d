import numpy as np
import pandas as pd
from scipy import optimize, stats

import beyond_markowitz as bm
from practice import solves


@solves("pr-12-turnover")
def _(weight, first, second):
    returns = pd.DataFrame([[0, 0], [first, second], [0, 0]])
    result = bm.backtest(returns, lambda past: [weight, 1 - weight], 1)
    return result.turnover.iloc[-1, 0]


@solves("pr-12-shrink")
def _(estimate, error, target, bias):
    truth = target + bias
    samples = truth + np.array([-error, error])

    def squared_error(pull):
        return np.mean((samples + pull * (target - samples) - truth) ** 2)

    return estimate + optimize.minimize_scalar(squared_error).x * (target - estimate)


@solves("pr-12-bet")
def _(safest, bet, omega, gamma):
    cov = np.diag([0.01 / safest, 0.01 / (1 - safest)])
    means = 0.1 + cov @ [bet, -bet]
    shrunk = bm.Market(means + omega * (0.1 - means), cov)
    return bm.mean_variance(shrunk, gamma).weights.iloc[0]


@solves("pr-12-lead")
def _(years, high, low, rho, critical):
    """Two monthly records with exactly these figures, judged by the library."""
    noise = stats.zscore(np.random.default_rng(0).normal(size=(12 * int(years), 2)))
    white = np.linalg.qr(noise)[0] * np.sqrt(len(noise) - 1)
    shocks = white @ np.linalg.cholesky([[1, rho], [rho, 1]]).T
    months = 0.04 * (shocks + np.array([high, low]) / np.sqrt(12))
    returns = pd.DataFrame([[0, 0], *months])
    funds = {"First": lambda past: [1, 0], "Second": lambda past: [0, 1]}
    result = bm.backtest(returns, funds, 1, rebalance=len(months))
    row = result.sharpe(12, against="Second").loc["First"]
    if row["Difference"] > critical * row["Error of difference"]:
        return "Yes, it is clearly better."
    return "No, luck could give such a lead."
