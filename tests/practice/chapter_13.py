import numpy as np
import pandas as pd
from scipy import stats

import beyond_markowitz as bm
from practice import solves

AGES = np.arange(1, 60)


@solves("pr-13-split")
def _(before, shares, dividend, close):
    # An adjusted series: the old price per new share, and the dividend reinvested.
    adjusted = [before / shares, close + dividend, close + dividend + 1]
    prices = pd.Series(adjusted, pd.bdate_range("2024-01-01", periods=3), name="A")
    return bm.read_returns(prices, kind="prices", quiet=True).iloc[0, 0]


@solves("pr-13-means")
def _(mean, std):
    return stats.lognorm(std, scale=np.exp(mean)).mean() - 1


def recorded_variance(weights, rho, p, treatment):
    """A position's mean square, summed over the age of the second's last price."""
    cov, total = np.array([[1, rho], [rho, 1]]), 0.0
    for age, chance in zip(AGES, stats.geom(1 - p).pmf(AGES), strict=True):
        exposures = np.tile(weights, (age, 1))  # a row for each day since that price
        if treatment == "fills":
            exposures[:-1, 0] = 0
        if treatment == "drops":
            exposures[:-1] = 0
        total += chance * np.sum(exposures @ cov * exposures)
    return p * weights[0] ** 2 + (1 - p) * total if treatment == "fills" else total


@solves("pr-13-fill")
def _(std, rho, p):
    return std * np.sqrt(recorded_variance([0.5, 0.5], rho, p, "fills"))


@solves("pr-13-direction")
def _(rho, p, text):
    weights = [1, -1] if "short" in text else [1, 1]
    treatment = text.partition("her system ")[2].split()[0]
    ratio = np.divide(*(recorded_variance(weights, rho, x, treatment) for x in (p, 0)))
    if np.isclose(ratio, 1):
        return "About right."
    return "Too high." if ratio > 1 else "Too low."
