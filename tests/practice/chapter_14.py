import numpy as np
from scipy import stats

import beyond_markowitz as bm
from practice import solves


def sample_with(mean, cov, count):
    """Returns with exactly these moments, for the divisor n."""
    shocks = np.random.default_rng(0).normal(size=(count, len(mean)))
    basis = np.linalg.qr(shocks - shocks.mean(axis=0))[0] * np.sqrt(count)
    return mean + basis @ np.linalg.cholesky(cov).T


@solves("pr-14-alpha")
def _(rate, market, risk, mean, own, rho):
    shared = rho * risk * own
    sample = sample_with(
        [market - rate, mean], [[risk**2, shared], [shared, own**2]], 9
    )
    return bm.factor_model(sample[:, 1:], sample[:, :1], rate).alpha.iloc[0]


@solves("pr-14-gain")
def _(ratio, beta, alpha, residual):
    loads = np.array([1, beta])
    cov = 0.04 * np.outer(loads, loads) + np.diag([0, residual**2])
    market = bm.Market(0.2 * ratio * loads + [0, alpha], cov, risk_free=0.0)
    best = bm.mean_variance(market, 3)
    return best.mean / best.std


@solves("pr-14-grs")
def _(n, low, N, high, level, critical):
    n, N = int(n), int(N)
    assert abs(stats.f(N, n - N - 1).isf(level) - critical) < 0.005
    means = 0.04 * np.sqrt([low, *[(high - low) / N] * N])
    sample = sample_with(means, 0.04**2 * np.eye(N + 1), n)
    if bm.factor_model(sample[:, 1:], sample[:, :1]).grs_test().p_value < level:
        return "Yes, the gain is too large to be luck."
    return "No, luck can explain the gain."


@solves("pr-14-risk")
def _(N, beta, factor, residual):
    N = int(N)
    market = bm.Market(np.zeros(N), (beta * factor) ** 2 + residual**2 * np.eye(N))
    return market.portfolio(np.full(N, 1 / N)).std
