"""Worlds for chapter 16."""

import numpy as np
from scipy import linalg, optimize, stats

from equations.worlds import at, holding, holds, markets, root

TAU, Z = 0.05, 1.96


def with_benchmark():
    """Markets with a benchmark, split by the frontier portfolio of the same mean."""
    for market in markets(count=5):
        held = holding(market, np.array([0.4, 0.05, 0.1, 0.15, 0.3]))
        twin = at(
            market, root(lambda k, x=market, m=held["m"]: at(x, k)["m"] - m, -99, 99)
        )
        yield market | {
            "w_B": held["w"],
            "m_B": held["m"],
            "sigma_B": held["sigma"],
            "kappa_B": twin["kappa"],
            "d": held["w"] - twin["w"],
            "g": held["sigma"] ** 2 - twin["sigma"] ** 2,
        }


def betting(world, bet):
    """The world with this bet in it, regressed on h and d."""
    cov, both = world["Sigma"], np.column_stack([world["h"], world["d"]])
    kappa, t = np.linalg.solve(both.T @ cov @ both, both.T @ cov @ bet)
    held = holding(world, world["w_B"] + bet)
    return held | {
        "x": bet,
        "a": held["m"] - world["m_B"],
        "tau": np.sqrt(bet @ cov @ bet),
        "kappa": kappa,
        "t": t,
        "v": bet - both @ [kappa, t],
    }


def searched(world, score, *others, tau=TAU):
    """The best bet with this tracking error, by a general solver."""
    free = linalg.null_space(np.ones((1, world["N"])))
    unit = free @ linalg.inv(linalg.cholesky(free.T @ world["Sigma"] @ free))

    def of(function):
        return lambda u: function(holding(world, world["w_B"] + tau * unit @ u)) / tau

    found = optimize.minimize(
        of(lambda x: -score(x)),
        np.full(world["N"] - 1, 0.3),
        jac="3-point",
        constraints=[
            {"type": "eq", "fun": lambda u: u @ u - 1},
            *({"type": "eq", "fun": of(other)} for other in others),
        ],
        tol=1e-14,
    )
    return betting(world, tau * unit @ found.x) | {"rtol": 1e-5}


def mean(world):
    return world["m"]


def value_at_risk(world):
    return Z * world["sigma"] - world["m"]


@holds("eq-16-active", "eq-16-split", "eq-16-waste", "eq-16-bet", "eq-16-total")
def any_bet():
    for world in with_benchmark():
        yield betting(world, np.array([0.2, -0.1, 0.15, -0.3, 0.05]))


@holds("eq-16-roll", "eq-16-lagrange", "eq-16-ratio", "eq-16-frontier")
@holds("sheet: Best within a tracking error tau", "sheet: Greatest information ratio")
def the_highest_mean():
    for market in with_benchmark():
        world = searched(market, mean)
        normals = np.column_stack([world["Sigma"] @ world["x"], world[r"\mathbf 1"]])
        (_, lam), *_ = np.linalg.lstsq(normals, world["mu"])
        yield world | {"lambda": lam, r"\mathrm{IR}": world["a"] / world["tau"]}


@holds("eq-16-ellipse")
def the_least_and_the_most_risk_for_a_mean():
    for market in with_benchmark():
        target = (market["m_B"] + searched(market, mean)["m"]) / 2
        for sign in (-1, 1):
            yield searched(
                market, lambda x, k=sign: k * x["sigma"], lambda x, m=target: x["m"] - m
            )


@holds("eq-16-relative")
def a_relative_var():
    for market in with_benchmark():
        world = searched(market, mean)
        yield world | {"z": Z, "L": Z * world["tau"] - world["a"]}


@holds("eq-16-limits")
def two_limits():
    for market in with_benchmark():
        limit = value_at_risk(searched(market, mean, tau=0.02)) - 0.005
        yield searched(market, mean, lambda x, k=limit: value_at_risk(x) - k, tau=0.02)


@holds("eq-16-mix")
def a_mix_of_two_bets():
    for world in with_benchmark():
        yield betting(world, 0.3 * world["h"] - 0.4 * world["d"])


@holds("eq-16-transfer")
def a_bet_and_its_correlation_with_the_best():
    for market in with_benchmark():
        world = betting(market, np.array([0.2, -0.1, 0.15, -0.3, 0.05]))
        spread = linalg.cholesky(world["Sigma"])
        outcomes = np.vstack([spread, -spread])
        best = searched(market, mean)["x"]
        link = np.corrcoef(outcomes @ world["x"], outcomes @ best)[0, 1]
        yield world | {r"\mathrm{TC}": link, "rtol": 1e-5}


@holds("eq-16-forecast", "eq-16-fundamental")
def forecasts_from_scores():
    rng = np.random.default_rng(16)
    scores = stats.zscore(rng.normal(size=6))
    outcomes = 0.2 * stats.zscore(scores + 3 * rng.normal(size=6))
    forecasts = np.polyval(np.polyfit(scores, outcomes, 1), scores)
    bet = optimize.minimize(
        lambda x: -forecasts @ (x - x.mean()) / (0.2 * linalg.norm(x - x.mean())),
        rng.normal(size=6),
        jac="3-point",
        tol=1e-12,
    )
    yield {
        "N": 6,
        "omega": 0.2,
        "xi_i": scores[0],
        "mu_i": forecasts[0],
        r"\mathrm{IC}": np.corrcoef(scores, outcomes)[0, 1],
        r"\mathrm{IR}": -bet.fun,
    }
