"""Worlds for chapter 10. An optimum is the best of all the baskets, tried in turn."""

import itertools

import numpy as np

from equations.worlds import holding, holds, markets, slope

STILL_TRUE = {
    "eq-10-cost": "A step from the optimum costs the same in either direction."
}


def least(market, kappa, lower, upper, target=None, budget=1):
    """The weights within the bounds that minimise half the variance less κ means."""
    cov, mean, count = market["Sigma"], market["mu"], market["N"]
    goals = [(np.ones(count), budget)] + [(mean, target)] * (target is not None)
    allowed = []
    for places in itertools.product([None, lower, upper], repeat=count):
        fixed = [(np.eye(count)[i], x[i]) for i, x in enumerate(places) if x]
        if len(goals + fixed) > count:
            continue
        rows, values = map(np.array, zip(*goals, *fixed, strict=True))
        system = np.block([[cov, rows.T], [rows, np.zeros((len(rows),) * 2)]])
        weights = np.linalg.solve(system, [*(kappa * mean), *values])[:count].round(14)
        if np.all(weights >= lower) and np.all(weights <= upper):
            allowed.append(weights)
    return min(allowed, key=lambda w: w @ cov @ w / 2 - kappa * mean @ w)


def long_only(market):
    """An optimum with a bound that binds. Each multiplier is the price of its limit."""
    target = 0.9 * market["mu"].max() + 0.1 * market["mu"].mean()

    def solved(shift):
        bounds = list(shift[2:]), [9] * 4
        return least(market, 0, *bounds, target + shift[0], 1 + shift[1])

    def price(limit):
        def half_variance(x):
            return holding(market, solved(x * limit))["sigma"] ** 2 / 2

        return slope(half_variance, 0, 1e-5)

    kappa, lam, *eta = map(price, np.eye(6))
    assert max(eta) > 0
    prices = {"m": target, "kappa": kappa, "lambda": lam, "eta": np.array(eta)}
    return holding(market, solved(np.zeros(6))) | prices


@holds("eq-10-problem", "eq-10-conditions", "eq-10-change")
def the_long_only_optimum():
    for world in map(long_only, markets()[:2]):
        limits = np.array([world["mu"], np.ones(4)])
        step = np.linalg.svd(limits)[2][2:].T @ [0.3, -0.2]
        for eta, weight in zip(world["eta"], world["w"], strict=True):
            yield world | {
                "value": world["sigma"] ** 2 / 2,
                "v": step,
                "eta_i": eta,
                "w_i": weight,
            }


@holds("eq-10-pieces", "eq-10-no-cross-term", "thm-10-pieces")
def a_piece_with_a_weight_at_its_cap():
    for market in markets():
        largest = market[r"w_{\mathrm{GMV}}"].argmax()
        bounds = [-9] * 4, [0.1 if i == largest else 9 for i in range(4)]
        first, second, third = (least(market, k, *bounds) for k in (0.1, 0.11, 0.13))
        assert third[largest] == 0.1
        direction = (second - first) / 0.01
        start = holding(market, first - 0.1 * direction)
        gain = holding(market, second)["m"] - holding(market, first)["m"]
        assert gain > 0
        yield holding(market, third) | {
            "kappa": 0.13,
            "w(kappa)": third,
            "w_B": start["w"],
            "h_B": direction,
            "R_B": start["m"],
            "V_B": start["sigma"] ** 2,
            "s_B": gain / 0.01,
            "atol": 1e-12,
        }


def away_from_the_optimum(step):
    for market in markets():

        def utility(weights, market=market):
            held = holding(market, weights)
            return held["m"] - 1.5 * held["sigma"] ** 2

        free = least(market, 1 / 3, [-99] * 4, [99] * 4)
        yield market | {"w^*": free, "v": step, "gamma": 3, "U": utility}


@holds("eq-10-step")
def any_step():
    return away_from_the_optimum(np.array([0.3, -0.1, 0.2, 0.4]))


@holds("eq-10-cost")
def a_step_that_keeps_the_budget():
    return away_from_the_optimum(np.array([0.3, -0.1, 0.2, -0.4]))
