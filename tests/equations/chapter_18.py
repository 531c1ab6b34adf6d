"""Worlds for chapter 18: every optimum comes from a general solver."""

import cvxpy as cp
import numpy as np
from scipy.integrate import quad
from scipy.optimize import minimize_scalar

from equations.worlds import at, holding, holds, markets, over, peak, root, slope

GAMMA, COST = 3.0, 0.004
HELD, GROUP = np.array([0.1, 0.2, 0.3, 0.4]), np.array([0.0, 0.0, 1.0, 1.0])
LIMITS = np.array([0.68, 1.5, 0.3])
EXACT = {"tol_gap_abs": 1e-11, "tol_gap_rel": 1e-11, "tol_feas": 1e-11}


def used(w):
    return np.array([GROUP @ w, abs(w).sum(), abs(w - HELD).sum()])


def utility(market, w):
    return market["mu"] @ w - GAMMA / 2 * w @ market["Sigma"] @ w


def optimum(market, kappa=1 / GAMMA, limits=LIMITS):
    """The world at the best portfolio under the three rules, with their prices."""
    w = cp.Variable(4)
    sides = GROUP @ w, cp.norm1(w), cp.norm1(w - HELD)
    rules = [side <= limit for side, limit in zip(sides, limits, strict=True)]
    score = market["mu"] @ w - cp.quad_form(w, market["Sigma"]) / (2 * kappa)
    problem = cp.Problem(cp.Maximize(score), [cp.sum(w) == 1, *rules])
    problem.solve(cp.CLARABEL, **EXACT)
    prices = np.array([float(rule.dual_value) for rule in rules])
    return holding(market, w.value) | {"kappa": kappa, "p": prices}


def traded(market, start, cost, rate=None):
    """The best weights at a cost. Without a rate she is fully invested."""
    w = cp.Variable(4)
    score = (market["mu"] - (rate or 0)) @ w - cost * cp.norm1(w - start)
    score -= GAMMA / 2 * cp.quad_form(w, market["Sigma"])
    budget = [cp.sum(w) == 1] if rate is None else []
    cp.Problem(cp.Maximize(score), budget).solve(cp.CLARABEL, **EXACT)
    return w.value


def each_asset(**vectors):
    """The sum, maximum and minimum over i, for these vectors' entries."""
    rows = [{f"{k}_i": x[i] for k, x in vectors.items()} for i in range(4)]
    ways = {r"\sum_i": np.sum, r"\max_i": np.max, r"\min_i": np.min}
    return rows[0] | {name: over(way, rows) for name, way in ways.items()}


@holds("eq-18-limits")
def a_portfolio_at_all_three_limits():
    w = np.array([0.6, -0.2, 0.5, 0.1])
    yield each_asset(w=w, v=HELD) | {
        "a": GROUP,
        "w": w,
        "b_1": 0.6,
        "b_2": 1.4,
        "b_3": 1.4,
    }


@holds("eq-18-objective", "eq-18-touching")
def on_a_free_frontier():
    for market in markets():
        world = at(market, 0.7)
        yield world | {"value": world["sigma"] ** 2 / 2 - 0.7 * world["m"]}


@holds("eq-18-exchange", "eq-18-slope")
def two_points_of_the_path():
    for market in markets():
        for low, high in [(0.02, 0.9), (0.0999, 0.1001)]:
            first, second = (optimum(market, k, 3 * LIMITS) for k in (low, high))
            rise = second["m"] - first["m"]
            spread = second["sigma"] ** 2 - first["sigma"] ** 2
            ends = [optimum(market, k, 3 * LIMITS) for k in (low, low + 1e-5)]
            yield {
                "kappa_1": low,
                "kappa_2": high,
                "Delta m": rise,
                r"\Delta\sigma^2": spread,
                "kappa": low,
                r"\frac{d\sigma^2}{dm}": np.diff([x["sigma"] ** 2 for x in ends])
                / np.diff([x["m"] for x in ends]),
                "rtol": 1e-3,
            }


def best_on_the_path(score):
    """Only the group limit binds, so the path never rests and its κ is unique."""
    limits = [0.2, 9, 9]
    for market in markets()[:2]:
        found = minimize_scalar(
            lambda k, market=market: -score(optimum(market, k, limits)),
            bounds=(0.01, 1),
            options={"xatol": 1e-6},
        )
        world = optimum(market, found.x, limits)
        assert world["p"][0] > 1e-4
        yield world | {"r": 0.02, "z": 2, "rtol": 1e-3}


@holds("eq-18-fixed[0]")
def the_best_sharpe_ratio():
    yield from best_on_the_path(lambda x: (x["m"] - 0.02) / x["sigma"])


@holds("eq-18-fixed[1]", "sheet: Least VaR under a mandate")
def the_least_var():
    yield from best_on_the_path(lambda x: x["m"] - 2 * x["sigma"])


@holds("eq-18-price", "eq-18-lagrangian")
def limits_that_move():
    for market in markets():
        for change in (-0.05, 0.0, 1e-3, 0.05):
            yield optimum(market) | {
                "b": LIMITS,
                "Delta b": np.full(3, change),
                "w": optimum(market, limits=LIMITS + change)["w"],
                "g": used,
                "U": lambda w, market=market: utility(market, w),
                "U^*": lambda b, x=market: utility(x, optimum(x, limits=b)["w"]),
            }


@holds("eq-18-cost")
def a_trade_and_its_fee():
    w = np.array([0.6, -0.2, 0.5, 0.1])
    for market in markets():
        yield {
            "w": w,
            "c": COST,
            "U": lambda w, market=market: utility(market, w),
            **each_asset(w=w, v=HELD),
            "value": utility(market, w) - 1.4 * COST,
        }


@holds("eq-18-band")
def one_stock_from_far_below_and_far_above():
    def best_from(start):
        return peak(
            lambda x: 0.06 * x - GAMMA / 2 * (0.2 * x) ** 2 - COST * abs(x - start),
            -1,
            2,
        )

    edges = {r"x_{\mathrm{buy}}": best_from(-2), r"x_{\mathrm{sell}}": best_from(3)}
    yield edges | {"d": 0.06, "c": COST, "gamma": GAMMA, "sigma": 0.2}


@holds("eq-18-region", "sheet: No-trade region")
def where_a_trade_ends():
    for market in markets():
        for start in (HELD, np.zeros(4)):
            yield market | {
                "v": traded(market, start, COST, 0.02),
                "w^*": traded(market, start, 0, 0.02),
                "r_f": 0.02,
                "gamma": GAMMA,
                "c": COST,
            }


def gradient(function):
    return np.array(
        [slope(lambda x, e=e: function(HELD + x * e), 0) for e in np.eye(4)]
    )


@holds("eq-18-gain")
def the_change_that_a_trade_makes():
    t = np.array([0.2, -0.1, 0.05, -0.3])
    for market in markets():

        def score(w, market=market):
            return utility(market, w) + 0.02 * (1 - w.sum())

        yield market | {
            "t": t,
            "c": COST,
            "gamma": GAMMA,
            **each_asset(y=gradient(score), t=t),
            "value": score(HELD + t) - COST * abs(t).sum() - score(HELD),
        }


@holds("eq-18-stop")
def the_least_cost_that_stops_all_trade():
    for market in markets()[:2]:
        low, high = 0.0, 0.5
        for _ in range(22):
            cost = (low + high) / 2
            moves = abs(traded(market, HELD, cost) - HELD).sum() > 1e-5
            low, high = (cost, high) if moves else (low, cost)
        rows = each_asset(y=gradient(lambda w, market=market: utility(market, w)))
        yield rows | {"c_0": high, "rtol": 1e-3}


@holds("eq-18-impact", "eq-18-capacity")
def offers_that_grow_with_the_distance_from_the_price():
    """The constant is measured on one trade, and the formula is tried on others."""

    def cost(trade):
        reach = root(lambda x: quad(lambda gap: 4e11 * gap, 0, x)[0] - trade, 0, 1)
        return quad(lambda gap: gap * 4e11 * gap, 0, reach)[0] / trade

    def net(millions):
        return millions * (0.015 - cost(1e6 * millions))

    best = peak(net, 1, 500)
    yield {
        "D": 1e8,
        "sigma_D": 0.02,
        "eta": cost(1e8) / 0.02,
        "q": 7e6,
        "c": cost(7e6),
        "y": 0.015,
        "A": 5e8,
        "q^*": 1e6 * best,
        "r^*": 1e6 * net(best) / 5e8,
        "rtol": 1e-5,
    }
