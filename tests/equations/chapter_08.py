"""Worlds for chapter 8."""

import numpy as np
from scipy import integrate, optimize, stats

from equations.worlds import (
    at,
    best,
    derivative,
    expectation,
    holds,
    markets,
    over,
    peak,
    root,
    slope,
)

NODES, CHANCES = np.polynomial.hermite_e.hermegauss(40)
CHANCES /= CHANCES.sum()
AVERSION = 4


@holds("eq-08-growth")
def a_long_run_of_tosses():
    sides = np.array([1.25, 1.3])
    tosses = np.random.default_rng(8).choice(sides, 400)
    yield {
        "T": 400,
        "W_0": 3,
        "W_T": 3 * tosses.prod(),
        r"\sum_{t=1}^T": over(np.sum, [{"y_t": y} for y in tosses]),
        r"\mathrm E": over(np.mean, [{"y": y} for y in sides], bracketed=True),
        "y_t": 1,
        "y": 1,
        "g": root(lambda rate: np.exp(2 * rate) - sides.prod(), 0, 1),
    }


@holds("eq-08-utility")
def the_integral_of_marginal_utility():
    utility = -integrate.quad(lambda wealth: wealth**-3, 1.4, np.inf)[0]
    yield {"W": 1.4, "gamma": 3, "U(W)": utility}


@holds("eq-08-powers")
def a_power_of_wealth():
    mean = expectation(lambda u: {"W": np.exp(0.1 + 0.3 * u)}, stats.norm.pdf)
    yield {"W": 1, "k": -2.5, "g": 0.1, "v": 0.3**2, r"\mathrm E": mean}


def matched(world, aversion=AVERSION):
    """The log-normal wealth with this portfolio's two moments, by a search."""

    def outcomes(spread):
        shape = np.exp(spread * NODES)
        return (1 + world["m"]) * shape / (CHANCES @ shape)

    def excess(spread):
        deviations = outcomes(spread) - 1 - world["m"]
        return CHANCES @ deviations**2 - world["sigma"] ** 2

    wealth = outcomes(root(excess, 0, 2))
    growth = CHANCES @ np.log(wealth)
    sure = (CHANCES @ wealth ** (1 - aversion)) ** (1 / (1 - aversion))
    return world | {
        "gamma": aversion,
        "g": growth,
        "v": CHANCES @ (np.log(wealth) - growth) ** 2,
        r"\mathrm E[W^2]": CHANCES @ wealth**2,
        r"\mathrm{CE}": sure - 1,
        "G": (1 + world["mu"]) @ world[r"w_{\mathrm{GMV}}"],
    }


def log_sure(market, kappa, aversion=AVERSION):
    return np.log1p(matched(at(market, kappa), aversion)[r"\mathrm{CE}"])


def numerator(market, kappa):
    """The objective's slope, with its positive factors cleared."""
    world = matched(at(market, kappa))
    rise = slope(lambda k: log_sure(market, k), kappa)
    return rise * (1 + world["m"]) * world[r"\mathrm E[W^2]"] / world["s"]


def parabola(market):
    """The parabola through three values of the numerator."""
    points = [0, 1, 2]
    a, minus_b, c = np.polyfit(points, [numerator(market, k) for k in points], 2)
    gap = np.ptp(np.roots([a, minus_b, c]))
    return {"A": a, "B": -minus_b, "C": c, r"\mathcal D": (a * gap) ** 2}


@holds("eq-08-matched", "eq-08-certainty", "eq-08-objective", "eq-08-numerator")
@holds("eq-08-slope", "eq-08-parabola")
def any_frontier_portfolio():
    for market in markets():
        along = derivative(lambda k, x=market: matched(at(x, k)), 0.7)
        found = {r"\frac d{d\kappa}": along, "P(kappa)": numerator(market, 0.7)}
        yield matched(at(market, 0.7)) | parabola(market) | found


def least_aversion(market):
    """The least aversion at which the objective is flat somewhere."""

    def flat_at(kappa):
        # The slope is linear in the aversion, so two values place its zero.
        low, high = (
            slope(lambda k, g=g: log_sure(market, k, g), kappa) for g in (0, 2)
        )
        return 2 * low / (low - high)

    return optimize.minimize_scalar(flat_at, bounds=(0.5, 15)).fun


def peaks():
    for market in markets():
        kappa = peak(lambda k, x=market: log_sure(x, k), 0, 1)
        yield matched(at(market, kappa)) | parabola(market)


@holds("eq-08-least", "eq-08-peak", "eq-08-split")
@holds("sheet: Power utility[0]")
def the_first_peak():
    for world in peaks():
        safest = matched(at(world, 0))
        yield world | {
            r"gamma_{\min}": least_aversion(world),
            r"\varepsilon": np.expm1(safest["v"]),
        }


@holds("eq-08-least-roughly", "sheet: Least relative aversion")
def a_market_with_a_small_least_variance():
    for world in peaks():
        calm = world | {"Sigma": world["Sigma"] / 10, "mu": world["mu"] / 10**0.5}
        calm["h"] = world["h"] * 10**0.5  # so the slope stays as it was
        yield calm | {r"gamma_{\min}": least_aversion(calm), "approx": 0.01}


@holds("sheet: Power utility[1]")
def the_terms_in_kappa_cancel_the_constant():
    return (world | {"value": -world["C"]} for world in peaks())


@holds("sheet: Power utility[2]")
def the_constant():
    return (world | {"value": world["C"]} for world in peaks())


@holds("eq-08-sharpe")
def the_best_ratio_of_gross_mean_to_risk():
    for market in markets():
        world = best(market, lambda x: (1 + x["m"]) / x["sigma"])
        yield world | {"w(V/G)": world["w"]}
