"""Worlds for chapter 20."""

import itertools

import numpy as np

import beyond_markowitz as bm
from equations.worlds import holds, over, root

RETURNS = bm.datasets.sp500()[:1500]
OMEGA, ALPHA, BETA, FIRST = 0.1, 0.15, 0.7, 4.0
# Shocks with a mean of 0 and a variance of 1, few enough to list every path.
SHOCKS = [-(2**0.5), 0.0, 0.0, 2**0.5]


@holds("eq-20-model", "eq-20-garch", "sheet: GARCH")
def a_fitted_model():
    fit = bm.fit_garch(RETURNS)
    x, std = RETURNS - fit.mean, fit.volatility
    for t in 10, 700:
        yield {
            "x_t": x.iloc[t],
            "Z_t": (x / std).iloc[t],
            "v_t": std.iloc[t] ** 2,
            "v_{t+1}": std.iloc[t + 1] ** 2,
            "omega": fit.omega,
            "alpha": fit.alpha,
            "beta": fit.beta,
        }


@holds("eq-20-ewma", "sheet: EWMA")
def a_weighted_sum():
    old, new = (bm.ewma_covariance(RETURNS[:t], 0.9).iloc[0, 0] for t in (900, 901))
    yield {"v_t": old, "v_{t+1}": new, "x_t": RETURNS.iloc[900], "lambda": 0.9}


def _paths(days):
    """Each path's variances, and the sum of its returns."""
    for shocks in itertools.product(SHOCKS, repeat=days):
        variances, total = [FIRST], 0.0
        for shock in shocks:
            total += (x := variances[-1] ** 0.5 * shock)
            variances.append(OMEGA + ALPHA * x * x + BETA * variances[-1])
        yield *variances, total


@holds("eq-20-step", "eq-20-forecast", "eq-20-horizon", "sheet: Forecast variance")
def every_path():
    paths = np.array(list(_paths(5)))
    yield {
        "omega": OMEGA,
        "alpha": ALPHA,
        "beta": BETA,
        "p": 0.85,
        "k": 4,
        "T": 5,
        "f_1": FIRST,
        "f_k": paths[:, 3].mean(),
        "f_{k+1}": paths[:, 4].mean(),
        r"\bar v": root(lambda v: OMEGA + ALPHA * v + BETA * v - v, 0, 9),
        r"v_{\mathrm{sum}}": paths[:, -1].var(),
    }


@holds("eq-20-moments", "eq-20-kurtosis")
def a_mixture():
    days = [{"v": v, "Z": z, "x": v**0.5 * z} for v in (1, 1, 7) for z in SHOCKS]
    yield days[0] | {r"\mathrm E": over(np.mean, days, bracketed=True)}


@holds("eq-20-effective")
def the_sum_of_squared_weights():
    weights = 0.9 ** np.arange(500)
    yield {"lambda": 0.9, "n": weights.sum() ** 2 / (weights @ weights)}
