import numpy as np
import pandas as pd
from scipy import optimize, stats

import beyond_markowitz as bm
from practice import market_with, solves


@solves("pr-11-outcomes")
def _(count, worst, second, third, level):
    losses = np.r_[worst, second, third, np.zeros(int(count) - 3)]
    return min(t + np.maximum(losses - t, 0).mean() / (1 - level) for t in losses)


@solves("pr-11-least")
def _(R, V, s, level, z, tail):
    normal = bm.Normal()
    assert np.allclose(
        [normal.quantile(level), normal.tail_mean(level)], [z, tail], 3e-4
    )
    exact = optimize.brentq(lambda x: normal.tail_mean(x) - tail, 0.9, 0.999)
    best = bm.min_expected_shortfall(market_with(R, V, s), confidence=exact)
    return best.expected_shortfall(exact)


@solves("pr-11-tails")
def _(a_low, a_high, b_low, b_high, threshold):
    losses = pd.DataFrame({"Fund A.": [a_low, a_high], "Fund B.": [b_low, b_high]})
    return losses.map(bm.SquaredExcess(threshold)).mean().idxmin()


@solves("pr-11-draws")
def _(level, low, high, draws):
    tail = 1 - level
    counts = stats.multinomial(int(draws), [tail / 2, tail / 2, level])
    terms = np.array([low, high, 0]) / (draws * tail)
    return np.sqrt(terms @ counts.cov() @ terms)
