"""Worlds for chapter 17."""

import numpy as np
from scipy import integrate, optimize, stats

from equations.algebra import Operator
from equations.worlds import best, holding, holds, markets, over, root, slope

WEIGHTS, BUDGETS = np.array([0.5, 0.2, -0.1, 0.4]), np.array([0.1, 0.2, 0.3, 0.4])
Z = stats.norm.ppf(0.999)
TAIL = stats.norm.expect(lb=Z, conditional=True)


def gradient(function, point):
    steps = np.eye(len(point))
    return np.array([slope(lambda t, e=e: function(point + t * e), 0) for e in steps])


def risk(world, multiple=None):
    """The standard deviation as a function of the positions, or a multiple less m."""

    def measure(weights):
        held = holding(world, weights)
        return (
            held["sigma"] if multiple is None else multiple * held["sigma"] - held["m"]
        )

    return measure


def each_asset(world):
    """A world for each asset, with contributions from numerical derivatives."""
    w, cov = world["w"], world["Sigma"]
    std = np.sqrt(np.diag(cov))
    plain, var, es = (w * gradient(risk(world, k), w) for k in (None, Z, TAIL))
    for i in range(len(w)):
        yield world | {
            "i": i,
            "w_i": w[i],
            "mu_i": world["mu"][i],
            "sigma_i": std[i],
            "(Sigma w)_i": cov[i] @ w,
            "rho_i": cov[i] @ w / std[i] / world["sigma"],
            "c_i": plain[i],
            "z": Z,
            r"\bar z": TAIL,
            r"\mathrm{VaR}": risk(world, Z)(w),
            r"\mathrm{VaR}_i": var[i],
            r"\mathrm{ES}_i": es[i],
        }


def budgeted(market, budgets):
    """The long portfolio whose numerical shares of the risk are the budgets."""

    def misses(logs):
        w = np.exp(logs)
        return w * gradient(risk(market), w) - budgets

    found = optimize.least_squares(misses, np.ones(4), diff_step=1e-5, gtol=1e-13)
    assert np.abs(found.fun).max() < 1e-9
    positions = np.exp(found.x)
    return holding(market, positions / positions.sum())


@holds("eq-17-two")
def two_assets():
    for market in markets(count=2):
        one, two = each_asset(holding(market, np.array([0.3, 0.7])))
        yield {
            "b_1": one["c_i"] / one["sigma"],
            "w_1": 0.3,
            "w_2": 0.7,
            "sigma_1": one["sigma_i"],
            "sigma_2": two["sigma_i"],
            "rho": market["Sigma"][0, 1] / one["sigma_i"] / two["sigma_i"],
        }


@holds("eq-17-euler")
def homogeneous_measures():
    for measure in risk(markets()[0], Z), lambda w: np.sum(w**4) ** 0.25:
        terms = [
            {"w_i": w, r"\frac{\partial\Psi}{\partial w_i}": marginal}
            for w, marginal in zip(WEIGHTS, gradient(measure, WEIGHTS), strict=True)
        ]
        yield terms[0] | {"Psi(w)": measure(WEIGHTS), r"\sum_i": over(np.sum, terms)}


@holds("eq-17-contribution", "eq-17-tails", "eq-17-grow", "sheet: Risk contribution")
def any_portfolio():
    for market in markets():
        for world in each_asset(holding(market, WEIGHTS)):

            def partial(body, world=world):
                def moved(w):
                    return body(
                        {"m": world["mu"] @ w, r"\mathrm{VaR}": risk(world, Z)(w)}
                    )

                return gradient(moved, WEIGHTS)[world["i"]]

            yield world | {r"\frac{\partial}{\partial w_i}": Operator(partial)}


@holds("eq-17-regression")
def student_returns_given_the_portfolio():
    for world in each_asset(holding(markets()[0], WEIGHTS)):
        rows = np.array([np.eye(4)[world["i"]], WEIGHTS])
        joint = stats.multivariate_t(
            rows @ world["mu"], rows @ world["Sigma"] @ rows.T, 7
        )
        grid = np.linspace(-20, 20, 8001)
        density = joint.pdf(np.column_stack([grid, np.full_like(grid, -0.2)]))
        mean = integrate.trapezoid(grid * density) / integrate.trapezoid(density)
        yield world | {r"\mathrm E[X_i \mid w^\top X]": mean, r"w^\top X": -0.2}


@holds("eq-17-level")
def the_highest_raroc():
    for market in markets():
        world = best(market, lambda x: x["m"] / (Z * x["sigma"] - x["m"]))
        yield from each_asset(world | {"S_0": world["m"] / world["sigma"]})


@holds("eq-17-budgets", "eq-17-gradient", "thm-17-budgets", "sheet: Risk budgets")
def the_programme_meets_the_budgets():
    for market in markets():
        y = optimize.minimize(
            objective(market),
            np.ones(4),
            method="SLSQP",
            jac="3-point",
            bounds=[(1e-3, None)] * 4,
            tol=1e-15,
        ).x
        for world in each_asset(budgeted(market, BUDGETS)):
            i = world["i"]
            yield world | {
                "b_i": BUDGETS[i],
                "y": y,
                "y_i": y[i],
                "(Sigma y)_i": market["Sigma"][i] @ y,
                "rtol": 1e-5,
            }


def objective(market):
    return lambda y: risk(market)(y) ** 2 / 2 - np.log(np.prod(y**BUDGETS))


@holds("eq-17-programme", "eq-17-newton")
def away_from_the_minimum():
    y = np.array([1.5, 0.7, 2.0, 3.0])
    terms = [{"b_i": b, "y_i": entry} for b, entry in zip(BUDGETS, y, strict=True)]
    for market in markets():
        value = objective(market)
        hessian = gradient(lambda x, f=value: gradient(f, x), y)
        yield (market | terms[0]) | {
            "y": y,
            "b": BUDGETS,
            "G(y)": value(y),
            r"\sum_i": over(np.sum, terms),
            "p": np.linalg.solve(hessian, -gradient(value, y)),
            "rtol": 1e-5,
        }


@holds("eq-17-inverse")
def one_correlation():
    std = np.array([0.1, 0.25, 0.3, 0.5])
    market = markets()[0] | {"Sigma": (0.4 + 0.6 * np.eye(4)) * np.outer(std, std)}
    terms = [{"sigma_j": entry} for entry in std]
    for world in each_asset(budgeted(market, np.full(4, 0.25))):
        yield world | terms[0] | {r"\sum_j": over(np.sum, terms)}


@holds("eq-17-between")
def three_risks():
    alike = markets()[0] | {"Sigma": 0.04 * np.eye(4), "V": 0.01}
    for market in [*markets(), alike]:
        equal = np.full(4, 0.25)
        yield budgeted(market, equal) | {"sigma_E": risk(market)(equal)}


@holds("eq-17-optimal")
def the_shares_of_a_tangency_portfolio():
    for market in markets():
        top = best(market, lambda x: (x["m"] - 0.02) / x["sigma"])
        for world in each_asset(top):
            yield world | {"r": 0.02, "b_i": world["c_i"] / world["sigma"]}


@holds("eq-17-leverage", "eq-17-levered", "eq-17-spread")
def parity_with_a_loan():
    """Three assets: stocks, bonds, and a loan at the rate plus a spread."""
    cov = np.array([[0.04, 0.002, 0], [0.002, 0.0025, 0], [0, 0, 0]])

    def held(weights, spread=0.005):
        market = {"mu": np.array([0.08, 0.035, 0.02 + spread]), "Sigma": cov}
        return holding(market, np.array([*weights, 1 - sum(weights)]))

    fund, parity = held([0.6, 0.4]), np.array([0.2, 0.8])
    multiple = root(lambda k: held(k * parity)["sigma"] - fund["sigma"], 1, 9)
    yield {
        "r": 0.02,
        "delta": 0.005,
        "ell": multiple,
        "m": held(multiple * parity)["m"],
        "m_F": fund["m"],
        "sigma_F": fund["sigma"],
        "m_P": held(parity)["m"],
        "sigma_P": held(parity)["sigma"],
        "delta^*": root(lambda x: held(multiple * parity, x)["m"] - fund["m"], 0, 1),
    }
