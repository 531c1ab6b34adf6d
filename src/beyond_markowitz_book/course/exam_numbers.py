"""The exam's numbers, and the library's answers for its marking scheme."""

import numpy as np

import beyond_markowitz as bm
from beyond_markowitz_book.course.dice import Dice, Numbers, market_with, require


def exam(dice: Dice) -> Numbers:
    """Numbers that are round enough for a calculator."""
    means = [dice.pick(0.04, 0.06, 0.01), dice.pick(0.09, 0.12, 0.01)]
    stds = [dice.pick(0.1, 0.15, 0.01), dice.pick(0.22, 0.3, 0.02)]
    rho, gamma = dice.pick(0.1, 0.3, 0.1), dice.pick(3, 6)
    pair = bm.Market(means, np.outer(stds, stds) * [[1, rho], [rho, 1]])

    f, limit = dice.frontier(), dice.pick(0.3, 0.4, 0.01)
    market = market_with(f)
    n, N = dice.pick(40, 60, 5), dice.pick(4, 7)
    noise = (N - 1) / n
    corrected = (n - N - 1) / (n - 1) * f.slope - noise
    require(corrected > 0.02)

    held = dice.pick(0.5, 0.7, 0.05)
    bench = pair.portfolio([held, 1 - held])
    prior = bm.Market(gamma * pair.cov @ bench.weights, pair.cov, risk_free=0)
    view = round(float(prior.mean.iloc[0]) + dice.pick(0.02, 0.04, 0.01), 2)
    error, years = dice.pick(0.02, 0.04, 0.005), dice.pick(5, 10)
    require(bench.mean > pair.frontier.gmv_mean + 0.003)

    premium, rate = dice.pick(0.04, 0.07, 0.01), dice.pick(0.01, 0.03, 0.01)
    stock = bm.Market([rate + premium], [[stds[1] ** 2]], risk_free=rate)
    return {
        "means": means,
        "stds": stds,
        "rho": rho,
        "gamma": gamma,
        "pair": pair,
        "gmv": bm.min_variance(pair),
        "chosen": bm.mean_variance(pair, gamma),
        "f": f,
        "limit": limit,
        "safest": bm.min_value_at_risk(market),
        "telser": bm.telser(market, limit),
        "sure": bm.min_value_at_risk(market, family=bm.Cantelli()).value_at_risk(
            0.975, bm.Cantelli()
        ),
        "implied": bm.implied_risk_aversion(market),
        "n": n,
        "N": N,
        "corrected": corrected,
        "bench": bench,
        "prior": prior,
        "view": view,
        "after": bm.black_litterman(prior, [1, 0], view),
        "error": error,
        "tracker": bm.track_benchmark(pair, bench, error),
        "parts": bm.risk_contributions(pair, bench) / bench.std,
        "parity": bm.risk_parity(pair),
        "premium": premium,
        "rate": rate,
        "years": years,
        "stock": stock,
        "plan": bm.dynamic_mean_variance(stock, years, 1.0),
    }
