"""Worlds for chapter 2."""

from functools import partial

import numpy as np
from scipy import optimize, stats

from equations.worlds import (
    at,
    best,
    chance,
    derivative,
    holding,
    holds,
    markets,
    root,
    slope,
)

Z, LIMIT = 1.645, 0.3


def floor(world):
    return world["m"] - world["z"] * world["sigma"]


def roy(market):
    world = best(market | {"r": -LIMIT}, lambda x: (x["m"] - x["r"]) / x["sigma"])
    steepest = (world["m"] + LIMIT) / world["sigma"]
    return world | {"z": steepest, "S": steepest}


def kataoka(market, z=Z):
    return best(market | {"z": z}, floor)


def telser(market, z=Z, limit=LIMIT):
    """The upper crossing of the line, and the mean that a looser limit would add."""
    start = kataoka(market, z)

    def crossing(allowed):
        kappa = root(lambda k: floor(at(start, k)) + allowed, start["kappa"], 50)
        return at(start, kappa)

    world, price = crossing(limit), slope(lambda x: crossing(x)["m"], limit)
    return world | {
        "L": limit,
        "H": market["R"] + limit,
        "eta": price,
        "q": world["sigma"] / price,
        r"kappa_{\mathrm{Tel}}": world["kappa"],
    }


def with_cash(market, limit=LIMIT):
    """Telser's portfolio with cash at 2%, from a solver that is given the weights."""

    def held(weights):
        world = holding(market | {"z": Z}, weights)
        return world | {"m": world["m"] + 0.02 * (1 - weights.sum())}

    found = optimize.minimize(
        lambda w: -held(w)["m"],
        np.full(4, 0.25),
        jac="3-point",
        constraints={"type": "ineq", "fun": lambda w: floor(held(w)) + limit},
        tol=1e-14,
    )
    world = held(found.x)
    sharpe = (world["m"] - 0.02) / world["sigma"]
    return world | {"r_f": 0.02, "L": limit, "S": sharpe, "rtol": 1e-5}


def returning(world):
    """The world with P(…) over the one direction of X that its portfolio feels."""
    exposure = world["Sigma"] @ world["w"] / world["sigma"]
    outcome = chance(lambda x: {"Z": x, "X": world["mu"] + x * exposure}, stats.norm)
    return world | {r"\mathrm P": outcome, "Z": np.nan, "X": np.nan}


def with_multiplier(world, objective):
    """The world with the λ that balances the Lagrangian's slope in the first weight."""

    def lagrangian(step):
        moved = holding(world, world["w"] + step * np.eye(world["N"])[0])
        return objective(moved) + world["eta"] * floor(moved)

    return world | {"lambda": slope(lagrangian, 0)}


@holds("eq-02-probability", "eq-02-line", "eq-02-var")
def floors_on_either_side_of_the_line():
    for market in markets():
        world = returning(holding(market, np.array([0.5, 0.2, -0.1, 0.4])))
        worst = stats.norm(world["m"], world["sigma"]).ppf(0.05)
        given = {"alpha": 0.95, "z": stats.norm.ppf(0.95), r"\mathrm{VaR}": -worst}
        for step in -1e-3, 1e-3:
            yield world | given | {"r": worst + step}


@holds("eq-02-lagrangian")
def a_portfolio_that_breaks_both_constraints():
    for market in markets():
        world = holding(market | {"z": Z}, np.array([0.5, 0.2, -0.1, 0.9]))
        value = np.array([0.7, -0.1]) @ [floor(world) + LIMIT, world["w"].sum() - 1]
        yield world | {"r": -LIMIT, "eta": 0.7, "lambda": 0.1, "value": value}


@holds("eq-02-tangent-gradient", "eq-02-conditions[0]")
def where_the_line_is_a_tangent():
    for market in markets():
        for world in roy(market), kataoka(market):
            yield with_multiplier(world | {"eta": 0.7}, lambda _: 0)


@holds("eq-02-roy", "eq-02-roy-condition", "thm-02-roy")
def the_least_chance():
    yield from map(roy, markets())


@holds("eq-02-risk-slope", "eq-02-floor-slope")
def a_step_along_the_frontier():
    for market in markets():
        moved = partial(at, market | {"z": Z})
        yield moved(0.3) | {
            r"\frac d{d\kappa}": derivative(moved, 0.3),
            r"\frac{d\sigma}{d\kappa}": slope(lambda x, f=moved: f(x)["sigma"], 0.3),
        }


@holds("eq-02-kataoka", "eq-02-peak")
def the_highest_floor():
    for world in map(kataoka, markets()):
        yield world | {"value": floor(world)}


@holds("sheet: Kataoka; least VaR")
def its_risk_tolerance():
    for world in map(kataoka, markets()):
        yield world | {"value": world["kappa"]}


@holds("eq-02-telser-gradient", "eq-02-conditions[1]", "eq-02-telser")
@holds("eq-02-quadratic", "eq-02-root", "eq-02-aversion", "sheet: Telser")
@holds("eq-02-discriminant")
def the_highest_mean():
    for world in map(telser, markets()):

        def twin(gamma, world=world):
            return best(world, lambda x: x["m"] - gamma * x["sigma"] ** 2 / 2)

        gamma = root(lambda x, world=world: twin(x)["m"] - world["m"], 0.1, 20)
        yield with_multiplier(world, lambda x: x["m"]) | {r"\pm": 1, "gamma": gamma}


@holds("eq-02-cash")
def the_highest_mean_with_cash():
    yield from map(with_cash, markets())
