import numpy as np
from scipy import optimize, stats

import beyond_markowitz as bm
from practice import solves


def sampling(s, n, N, V=1.0):
    return bm.SamplingLaw(bm.Frontier(0, V, s), int(n), assets=int(N))


@solves("pr-09-slope")
def _(N, s, n):
    return sampling(s, n, N).slope.mean()


@solves("pr-09-gap")
def _(gamma, N, n):
    # With equal means the bet delivers nothing, so its whole promise is the gap.
    return sampling(0, n, N).slope.mean() / gamma


@solves("pr-09-interval")
def _(n, N, risk, coverage, freedom, low, high, _coverage):
    assert np.allclose(stats.chi2(freedom).interval(coverage), [low, high], atol=0.005)
    chance = stats.chi2(n - N).cdf(low)
    return optimize.brentq(
        lambda true: sampling(0, n, N, true**2).gmv_variance.cdf(risk**2) - chance,
        risk,
        3 * risk,
        xtol=1e-7,
    )


@solves("pr-09-noise")
def _(n, N, slope, level, top, bottom, critical, coverage):
    assert abs(stats.f(top, bottom).ppf(level) - critical) < 0.005
    found = bm.ConfidenceIntervals(
        bm.Frontier(0, 1, slope), int(n), assets=int(N), coverage=coverage
    )
    if found.slope.low == 0:
        return "Yes, the true slope may be zero."
    return "No, zero is ruled out."
