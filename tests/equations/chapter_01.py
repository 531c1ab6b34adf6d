"""Worlds for chapter 1."""

from functools import partial

import numpy as np
from scipy.optimize import minimize

from equations.worlds import at, best, derivative, holding, holds, markets

STILL_TRUE = {"eq-01-bet-variance": "1ᵀh = 0, so any multiple of 1 may be added."}


def sharpe(world):
    return (world["m"] - world["r"]) / world["sigma"]


@holds("eq-moments")
def a_sample_of_returns():
    rng = np.random.default_rng(0)
    returns, weights = rng.normal(0.05, 0.2, (9, 3)), rng.normal(size=3)
    earned = returns @ weights
    yield {
        "w": weights,
        "mu": returns.mean(axis=0),
        "Sigma": np.cov(returns.T),
        "m": earned.mean(),
        "sigma": earned.std(ddof=1),
    }


@holds("eq-two-assets", "eq-01-diversification")
def two_assets():
    for world in markets(count=2):
        std = np.sqrt(np.diag(world["Sigma"]))
        yield holding(world, np.array([0.3, 0.7])) | {
            "x": 0.3,
            "rho": world["Sigma"][0, 1] / std.prod(),
            **{f"mu_{i + 1}": world["mu"][i] for i in (0, 1)},
            **{f"sigma_{i + 1}": std[i] for i in (0, 1)},
        }


@holds("eq-01-three-numbers", "eq-01-frontier", "eq-lagrange", "eq-01-variance")
@holds("thm-frontier", "eq-hyperbola", "eq-two-funds", "sheet: opening")
@holds("eq-01-budget", "eq-01-weights", "eq-01-bet-variance")
def on_the_frontier():
    for market in markets():
        world = at(market, 0.7)
        normals = np.column_stack([world["mu"], world[r"\mathbf 1"]])
        (kappa, lam), *_ = np.linalg.lstsq(normals, world["Sigma"] @ world["w"])
        funds = at(market, 0.2)["w"], at(market, 1.5)["w"]
        yield world | {
            "kappa": kappa,
            "lambda": lam,
            "w(kappa)": world["w"],
            "kappa_1": 0.2,
            "kappa_2": 1.5,
            "w(kappa_1)": funds[0],
            "w(kappa_2)": funds[1],
            "x": (world["w"] - funds[1])[0] / (funds[0] - funds[1])[0],
            "z": 2,
            r"\bar z": 2.4,
            r"\mathrm{VaR}": -(world["m"] - 2 * world["sigma"]),
            r"\mathrm{ES}": -(world["m"] - 2.4 * world["sigma"]),
        }


@holds("eq-01-constants")
def the_products_under_the_inverse_covariance():
    for market in markets():
        ends = np.column_stack([market["mu"], market[r"\mathbf 1"]])
        (a, b), (_, c) = ends.T @ np.linalg.solve(market["Sigma"], ends)
        yield market | {"a": a, "b": b, "c": c}


@holds("eq-01-lagrangian")
def a_portfolio_that_breaks_both_constraints():
    for market in markets():
        held = holding(market, np.array([0.5, 0.2, -0.1, 0.9]))
        penalties = np.array([0.7, 0.1]) @ [held["m"] - 0.3, held["w"].sum() - 1]
        value = held["sigma"] ** 2 / 2 - penalties
        yield held | {"m": 0.3, "kappa": 0.7, "lambda": 0.1, "value": value}


@holds("eq-01-score", "eq-utility", "eq-01-capital", "sheet: Mean-variance")
def the_greatest_utility():
    for market in markets():
        world = best(market, lambda x: x["m"] - 1.5 * x["sigma"] ** 2)
        given = {"gamma": 3, "W_0": 20, r"gamma_{\mathrm{abs}}": 0.15}
        yield world | given | {"value": world["kappa"]}


@holds("sheet: Target mean m", "sheet: Target risk sigma")
def a_target():
    for market in markets():
        yield at(market, 0.7) | {"value": 0.7}


@holds("eq-01-sharpe-slope")
def the_slope_of_the_sharpe_ratio():
    for market in markets():
        along = derivative(partial(at, market), 0.7)
        yield at(market, 0.7) | {"r": 0.02, r"\frac d{d\kappa}": along}


@holds("eq-01-tangency", "thm-tangency")
@holds("sheet: Sharpe ratio over r; Roy", "sheet: Greatest Sharpe ratio")
def the_tangency():
    for market in markets():
        world = best(market | {"r": 0.02}, sharpe)
        yield world | {"S": sharpe(world), "value": world["kappa"]}


@holds("eq-01-market-line", "thm-market-line", "eq-01-squared-sharpe")
def lending_and_borrowing():
    for market in markets():
        excess, cov = market["mu"] - 0.02, market["Sigma"]
        weights = minimize(
            lambda w, e=excess, c=cov: w @ c @ w / 2 - 0.7 * e @ w,
            np.zeros(4),
            jac=lambda w, e=excess, c=cov: c @ w - 0.7 * e,
            tol=1e-13,
        ).x
        world = holding(market, weights)
        yield world | {
            "w(kappa)": weights,
            "kappa": 0.7,
            "r_f": 0.02,
            "m": world["m"] + 0.02 * (1 - weights.sum()),
            "S": sharpe(best(market | {"r": 0.02}, sharpe)),
        }
