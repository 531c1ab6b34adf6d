"""Worlds for chapter 4."""

import numpy as np
from scipy import stats

from equations.algebra import Operator
from equations.chapter_02 import floor, kataoka, telser, with_cash
from equations.worlds import at, best, holding, holds, markets, over, slope

VAR, Z = r"\mathrm{VaR}", 1.645


def with_var(world):
    return world | {VAR: -floor(world)}


def best_ratio(market):
    """The most mean for each unit of VaR, beside the greatest Sharpe ratio."""
    steepest = best(market, lambda x: x["m"] / x["sigma"])
    world = with_var(best(market | {"z": Z}, lambda x: x["m"] / -floor(x)))
    return world | {"S_0": steepest["m"] / steepest["sigma"]}


@holds("eq-04-definition")
def thirty_past_days():
    rng = np.random.default_rng(0)
    days, weights = rng.normal(0.01, 0.1, (30, 3)), np.array([0.5, 0.3, 0.2])
    gains = days @ weights
    candidates = [{"x": x} for x in np.r_[gains, -gains] + 1e-12]

    def least(value, condition):
        return min(value(x) for x in candidates if condition(x))

    for alpha in 0.75, 0.95:
        yield {
            VAR: np.quantile(-gains, alpha, method="inverted_cdf"),
            r"\min": Operator(least, bracketed=True),
            r"\mathrm P": over(np.mean, [{"X": x} for x in days], bracketed=True),
            "alpha": alpha,
            "w": weights,
            "x": np.nan,
            "X": np.nan,
        }


@holds("eq-04-elliptical", "eq-04-ratio")
def a_student_return():
    for market in markets():
        world = holding(market, np.array([0.5, 0.2, -0.1, 0.4]))
        scale = 1 / stats.t(6).std()
        worst = stats.t(6, world["m"], scale * world["sigma"]).ppf(0.025)
        yield world | {VAR: -worst, "z": stats.t(6, scale=scale).ppf(0.975)}


@holds("eq-04-frontier", "eq-04-derivatives")
def along_the_frontier():
    for market in markets():

        def var(kappa, market=market):
            return -floor(at(market | {"z": Z}, kappa))

        yield at(market, 0.3) | {
            "z": Z,
            VAR + "(m)": var(0.3),
            r"\frac{d\mathrm{VaR}}{d\kappa}": slope(var, 0.3),
        }


@holds("eq-04-efficient", "eq-04-least", "sheet: Least VaR")
def the_least_var():
    for world in map(kataoka, markets()):
        least = -floor(world)
        yield world | {
            r"kappa_{\min}": world["kappa"],
            VAR + r"_{\min}": least,
            "value": least,
        }


@holds("thm-04-tangency", "eq-04-best-ratio")
def the_tangency():
    yield from map(best_ratio, markets())


@holds("eq-04-telser")
def within_a_limit():
    yield from map(telser, markets())


@holds("eq-04-market-line")
def lending_and_borrowing():
    yield from map(with_var, map(with_cash, markets()))


def counted(breaches, days, alpha):
    fits = stats.binom.logpmf(breaches, days, [breaches / days, 1 - alpha])
    statistic = 2 * (fits[0] - fits[1])
    return {"b": breaches, "n": days, "alpha": alpha, r"\mathrm{LR}": statistic}


@holds("eq-04-kupiec")
def a_year_of_breaches():
    yield from (counted(breaches, 250, 0.99) for breaches in (1, 7))


@holds("eq-04-taylor")
def very_many_days():
    yield from (counted(breaches, 10**6, 0.9) for breaches in (99_500, 100_400))
