"""Worlds for chapter 7."""

import numpy as np
from scipy import stats

from equations.worlds import (
    at,
    best,
    derivative,
    expectation,
    holds,
    market,
    markets,
    peak,
    root,
    slope,
)

EXP, QUAD = r"gamma_{\exp}", r"gamma_{\mathrm{quad}}"
STILL_TRUE = {"eq-07-mean-exponential": "Z is symmetric, so its sign can flip."}
LAWS = {
    "normal": stats.norm(),
    "logistic": stats.logistic(scale=3**0.5 / np.pi),
    "laplace": stats.laplace(scale=0.5**0.5),
}


def _quadrature(law):
    """Points and probabilities, by Gauss's rule on each side of Laplace's kink."""
    nodes, weights = np.polynomial.legendre.leggauss(200)
    points = 45 * np.r_[nodes - 1, nodes + 1]
    return points, 45 * np.tile(weights, 2) * law.pdf(points)


RULES = {name: _quadrature(law) for name, law in LAWS.items()}


def expected(utility, world, family):
    points, chances = RULES[family]
    return chances @ utility(1 + world["m"] + world["sigma"] * points)


def exponential(aversion):
    return lambda wealth: 1 - np.exp(-aversion * (wealth - 1))


def quadratic(aversion):
    return lambda wealth: wealth - aversion * wealth**2 / 2


def generating(family):
    points, chances = RULES[family]

    def log_mean(t):
        return np.log(chances @ np.exp(t * points))

    return {"K": log_mean, "K'": lambda t: slope(log_mean, t)}


def certainty(world, aversion, family):
    utility = exponential(aversion)
    target = expected(utility, world, family)
    return root(lambda sure: utility(1 + sure) - target, -2, 2)


def exponential_investor(world, family):
    found = best(world, lambda x: expected(exponential(3), x, family), high=0.6)
    return found | generating(family) | {EXP: 3}


def least_var(world, z):
    return best(world, lambda x: x["m"] - z * x["sigma"]) | {"z": z}


def matching(world, score, low, high):
    """The setting at which ``score(setting, world)`` is flat at this world's κ."""

    def tilt(setting):
        return slope(lambda k: score(setting, at(world, k)), world["kappa"])

    return root(tilt, low, high)


@holds("eq-07-expected-exponential", "eq-07-certainty", "eq-07-certainty-slope")
def exponential_utility_of_any_portfolio():
    for family in LAWS:

        def sure(kappa, family=family):
            return {r"\mathrm{CE}": certainty(at(market(1), kappa), 3, family)}

        world = at(market(1), 0.7) | generating(family) | sure(0.7)
        yield world | {
            EXP: 3,
            r"\mathrm E[U]": expected(exponential(3), world, family),
            r"\frac{d\,\mathrm{CE}}{d\kappa}": slope(
                lambda kappa: sure(kappa)[r"\mathrm{CE}"], 0.7
            ),
        }


@holds("eq-07-mean-exponential")
def the_mean_of_an_exponential():
    for family, law in LAWS.items():
        mean = expectation(lambda x: {"Z": x}, law.pdf, (-60, 0, 60))
        given = {EXP: 3, "Z": 0, r"\mathrm E": mean}
        yield at(market(1), 0.3) | generating(family) | given


@holds("eq-07-condition", "sheet: Exponential utility[1]")
def the_best_exponential_utility():
    for family in LAWS:
        yield exponential_investor(market(1), family)


@holds("sheet: Exponential utility[0]", "sheet: Exponential utility[2]")
def the_normal_case():
    world = exponential_investor(market(1), "normal")
    mean = expectation(lambda x: {"Z": x}, stats.norm.pdf)
    yield world | {"t": 0.8, "Z": 0, r"\mathrm E": mean, "value": world["kappa"]}


@holds("eq-07-expected-quadratic", "eq-07-quadratic-slope")
def quadratic_utility_of_any_portfolio():
    for world, family in zip(markets(), LAWS, strict=True):

        def score(kappa, world=world, family=family):
            return {r"\mathrm E[U]": expected(quadratic(0.6), at(world, kappa), family)}

        along = {QUAD: 0.6, r"\frac d{d\kappa}": derivative(score, 0.7)}
        yield at(world, 0.7) | score(0.7) | along


@holds("eq-07-quadratic", "sheet: Quadratic utility")
def the_best_quadratic_utility():
    for world, family in zip(markets(), LAWS, strict=True):
        found = best(world, lambda x, f=family: expected(quadratic(0.6), x, f))
        yield found | {QUAD: 0.6, "value": found["kappa"]}


@holds("eq-07-softened", "eq-07-var-utility", "thm-07-var-utility")
@holds("sheet: VaR utility")
def the_best_var_utility():
    def loss(world):
        return -stats.norm.ppf(0.05, world["m"], world["sigma"])

    for world in markets():
        found = best(world, lambda x: x["m"] - 1.5 * loss(x))
        yield found | {
            "beta": 3,
            "z": stats.norm.ppf(0.95),
            r"\tilde z": matching(found, lambda z, x: x["m"] - z * x["sigma"], 0, 5),
            r"\mathrm{VaR}": loss(found),
            "value": found["kappa"],
        }


def implied(family):
    """The investors of each kind who hold the portfolio of least VaR at 90%."""
    world = least_var(market(2), LAWS[family].ppf(0.9))
    scores = {
        "gamma": (lambda g, x: x["m"] - g * x["sigma"] ** 2 / 2, 0.1, 100),
        "theta": (lambda k, x: k * x["m"] - (1 - k) * x["sigma"] ** 2, 0, 1),
        QUAD: (lambda g, x: expected(quadratic(g), x, family), 0.1, 1),
        EXP: (
            lambda g, x: expected(exponential(g), x, family),
            0.1,
            1.35 / world["sigma"],
        ),
    }
    cumulant = generating(family)["K"]
    return (
        world
        | {name: matching(world, *search) for name, search in scores.items()}
        | {
            "alpha": 0.9,
            "F": LAWS[family].cdf,
            "t^*": peak(lambda t: world["z"] * t - cumulant(t), 0, 1.35),
        }
    )


@holds("eq-07-least-var", "eq-07-elliptical", "eq-07-inverse", "eq-07-weight")
@holds("sheet: Implied aversion")
def every_family():
    return map(implied, LAWS)


@holds("eq-07-normal", "eq-07-implied")
def normal_returns():
    yield implied("normal")


@holds("eq-07-laplace")
def laplace_returns():
    yield implied("laplace")
