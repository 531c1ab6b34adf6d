"""Worlds for chapter 5."""

import numpy as np

from equations.chapter_02 import floor, kataoka, telser, with_cash
from equations.chapter_04 import VAR, Z, best_ratio, with_var
from equations.worlds import at, best, holds, markets, root, slope

CHEAP, COSTLY = 0.05, 1.5


def eva(world):
    return world["m"] + world["r_c"] * floor(world)


def raroc(world):
    return world["m"] / -floor(world)


def within(market, limit, score):
    """The best score among the portfolios whose VaR is within the limit."""
    top = telser(market, limit=limit)
    rising = slope(lambda kappa: score(at(top, kappa)), top["kappa"]) > 0
    world = top if rising else best(top, score, high=top["kappa"])
    return world | {r"sigma_{\mathrm{Tel}}": top["sigma"], "value": world["kappa"]}


def most_eva(market, cost, limit=0.3):
    """With the z_c at which the EVA's contours are those of a VaR."""
    world = within(market | {"r_c": cost}, limit, eva)

    def gain(z_c):
        return eva(world | {"m": z_c, "sigma": 1}) - eva(world | {"m": 0, "sigma": 0})

    return world | {"z_c": root(gain, 0, Z), "r_c^*": world["eta"]}


def just_feasible(market):
    return 1e-3 - floor(kataoka(market))


@holds("eq-05-marginal")
def the_mean_that_a_looser_limit_adds():
    for world in map(telser, markets()):
        yield world | dict.fromkeys(
            ["eta(kappa)", r"\frac{dm}{d\mathrm{VaR}}"], world["eta"]
        )


@holds("eq-05-critical", "eq-05-eva", "eq-05-softened")
@holds("sheet: EVA[0]", "sheet: EVA[1]")
def capital_is_costly():
    yield from (most_eva(market, COSTLY) for market in markets())


@holds("sheet: EVA[1]")
def the_limit_comes_first():
    yield from (most_eva(x, COSTLY, just_feasible(x)) for x in markets())


@holds("sheet: EVA[2]", "sheet: EVA[3]")
def capital_is_cheap():
    yield from (most_eva(market, CHEAP) for market in markets())


@holds("eq-05-ratio", "eq-05-tangency", "thm-05-raroc")
def the_highest_raroc():
    for world in map(best_ratio, markets()):
        yield world | {
            r"L_{\mathrm{tan}}": world[VAR],
            r"r_{\mathrm{tan}}": raroc(world),
        }


@holds("eq-05-raroc", "sheet: RAROC[0]")
def a_slack_limit_and_a_tight_one():
    for market in markets():
        for limit in 0.3, just_feasible(market):
            yield within(market, limit, raroc)


@holds("sheet: RAROC[1]", "sheet: RAROC[2]")
def no_tangency():
    for market in markets():
        fall = market["R"] + 0.01
        yield within(market | {"mu": market["mu"] - fall, "R": -0.01}, 0.5, raroc)


@holds("eq-05-line")
def on_the_capital_market_line():
    for market in markets():
        near, far = (with_var(with_cash(market, limit)) for limit in (0.3, 0.5))
        rise, run = np.subtract([far["m"], far[VAR]], [near["m"], near[VAR]])
        yield near | {"eta": rise / run}
