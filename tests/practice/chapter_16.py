import numpy as np
from scipy.optimize import brentq

import beyond_markowitz as bm
from practice import market_with, solves


@solves("pr-16-tracking")
def _(first, second, rho, start, held):
    std = np.array([first, second])
    market = bm.Market(
        [0.08, 0.03], np.array([[1, rho], [rho, 1]]) * np.outer(std, std)
    )

    def miss(limit):
        return (
            bm.track_benchmark(market, [start, 1 - start], limit).weights.iloc[0] - held
        )

    return brentq(miss, 1e-4, 1, xtol=1e-7)


@solves("pr-16-roll")
def _(s, entry, start, limit):
    # With two assets, the least variance s/(4 entry²) gives h this entry.
    market = market_with(0.1, s / (4 * entry**2), s)
    bet = bm.mean_variance(market, 1).weights - bm.min_variance(market).weights
    assert np.isclose(bet.iloc[1], entry)
    return bm.track_benchmark(market, [1 - start, start], limit).weights.iloc[1]


@solves("pr-16-risk")
def _(R, s, mean, limit):
    market = market_with(R, 0.01, s)
    benchmark = bm.target_return(market, mean)
    riskier = bm.track_benchmark(market, benchmark, limit).std > benchmark.std
    return f"It is {'higher' if riskier else 'lower'} than the benchmark's."


@solves("pr-16-relative")
def _(ratio, level, limit, z):
    assert abs(bm.Normal().quantile(level) - z) < 5e-4
    market = market_with(0.1, 0.01, ratio**2)

    def lead(error):
        return bm.track_benchmark(market, [0.5, 0.5], error).mean - 0.1

    return lead(brentq(lambda error: z * error - lead(error) - limit, 1e-4, 1))
