import numpy as np
from scipy import stats

import beyond_markowitz as bm
from practice import solves


def _expected_variances(omega, alpha, beta, first, days):
    variances = [(100 * first) ** 2]
    while len(variances) < days:
        variances.append(omega + alpha * variances[-1] + beta * variances[-1])
    return np.array(variances)


@solves("pr-20-ewma")
def _(old, fall, decay, z):
    history = [old, -old] * 400 + [-fall]
    return z * np.sqrt(bm.ewma_covariance(history, decay).iloc[0, 0])


@solves("pr-20-forecast")
def _(omega, alpha, beta, first, day):
    return np.sqrt(_expected_variances(omega, alpha, beta, first, day)[-1]) / 100


@solves("pr-20-root")
def _(omega, alpha, beta, first):
    variances = _expected_variances(omega, alpha, beta, first, 21)
    too_high = 21 * variances[0] > variances.sum()
    return f"It {'overstates' if too_high else 'understates'} the risk."


@solves("pr-20-green")
def _(level, days):
    chance = 1 - bm.traffic_light(1, days, confidence=level).probability
    assert np.isclose(chance, stats.binom.sf(1, days, 1 - level))
    return chance
