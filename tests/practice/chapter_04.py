import itertools

import numpy as np

import beyond_markowitz as bm
from practice import market_with, solves
from practice.chapter_02 import confidence_of


@solves("pr-04-efficient")
def _(V, s, gamma, level, z):
    market, confidence = market_with(0.01, V, s), confidence_of(level, z)
    held = bm.mean_variance(market, gamma)
    higher = bm.target_return(market, held.mean + 1e-6)
    if higher.value_at_risk(confidence) < held.value_at_risk(confidence):
        return "No, another portfolio has a higher mean and a lower VaR."
    return "Yes."


@solves("pr-04-ratio")
def _(R, V, s, level, z):
    confidence = confidence_of(level, z)
    best = bm.max_raroc(market_with(R, V, s), 100, confidence=confidence)
    return best.mean / best.value_at_risk(confidence)


@solves("pr-04-history")
def _(days, *numbers):
    *worst, level = numbers
    losses = np.r_[worst, np.zeros(int(days) - len(worst))]
    return np.quantile(losses, level, method="inverted_cdf")


@solves("pr-04-kupiec")
def _(level, count, days):
    return bm.kupiec_test(int(count), int(days), confidence=level).statistic


@solves("pr-04-bonds")
def _(money, interest, lost, chance, level):
    loan = [(-money * interest, 1 - chance), (money * lost, chance)]
    pairs = np.array(list(itertools.product(loan, loan)))
    losses, chances = pairs[:, :, 0].sum(axis=1), pairs[:, :, 1].prod(axis=1)
    return np.quantile(losses, level, method="inverted_cdf", weights=chances)
