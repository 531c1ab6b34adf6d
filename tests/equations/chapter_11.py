"""Worlds for chapter 11. Every mean over a tail is found by quadrature."""

import numpy as np
from scipy import integrate, optimize, stats

import beyond_markowitz as bm
from equations.algebra import Operator
from equations.worlds import (
    at,
    best,
    expectation,
    holding,
    holds,
    markets,
    over,
    slope,
)

ALPHA = 0.8
QUANTILE = stats.norm.ppf(ALPHA)


def bell(x):
    return np.exp(-(x**2) / 2) / np.sqrt(2 * np.pi)


def tail_mean(function):
    area = integrate.quad(lambda x: function(x) * bell(x), QUANTILE, 14, epsrel=1e-12)
    return area[0] / (1 - ALPHA)


def tail(hurt, mean, std):
    return tail_mean(lambda x: hurt(std * x - mean))


def cubic(loss):
    return loss + 10 * loss**3 + 3 * loss**2


def normal_loss(mean, std, *kinks):
    def outcome(x):
        return {"Z": x, "Y": std * x - mean}

    mean_of = expectation(outcome, bell, [-12, QUANTILE, 12, *kinks])
    return outcome(np.nan) | {
        "m": mean,
        "sigma": std,
        "alpha": ALPHA,
        "z": QUANTILE,
        r"\bar z": tail_mean(lambda x: x),
        r"\mathrm E": mean_of,
        r"\mathrm P": mean_of,
    }


def outlay(_, reserve):
    """The reserve, and the penalty on what it fails to cover, for m = 5%, σ = 20%."""
    uncovered = integrate.quad(stats.norm(-0.05, 0.2).sf, reserve, 4)[0]
    return reserve + uncovered / (1 - ALPHA)


@holds("eq-11-shortfall", "eq-11-psi", "eq-11-least-outlay", "eq-11-outlay-slope")
def a_reserve():
    def least(body):
        return optimize.minimize_scalar(lambda t: body({"t": t}), bounds=(0, 1)).fun

    market = bm.Market([0.05], [[0.04]])
    yield normal_loss(0.05, 0.2, 0.75) | {
        "w": 1,
        "t": 0.1,
        "Psi": outlay,
        r"\frac{\partial\Psi}{\partial t}": slope(lambda t: outlay(1, t), 0.1),
        r"\min_t": Operator(least),
        r"\mathrm{VaR}": stats.norm(-0.05, 0.2).ppf(ALPHA),
        r"\mathrm{ES}": market.portfolio([1]).expected_shortfall(ALPHA),
    }


@holds("eq-11-loss", "eq-11-agree")
def a_standardised_loss():
    def worst_fifth(losses):
        return np.sort(losses)[-10:].mean()

    for market in markets():
        world = holding(market, np.array([0.5, 0.2, -0.1, 0.4]))
        rng = np.random.default_rng(0)
        losses = -rng.multivariate_normal(world["mu"], world["Sigma"], 50) @ world["w"]
        yield world | {
            "Y": losses,
            "Z": (losses + world["m"]) / world["sigma"],
            "rho": worst_fifth,
        }


@holds("eq-11-least", "sheet: Least expected shortfall")
def the_least_shortfall():
    def shortfall(world):
        return tail(lambda loss: loss, world["m"], world["sigma"])

    for market in markets():
        world = best(market, lambda x: -shortfall(x), high=5)
        found = {r"\mathrm{ES}": shortfall(world), "value": world["kappa"]}
        yield world | found | {r"\bar z": tail_mean(lambda x: x)}


@holds("eq-11-disutilities[0]")
def the_squared_excess():
    for loss in 0.02, 0.3:
        yield {"D": bm.SquaredExcess(0.1), "y": loss, "tau": 0.1}


@holds("eq-11-disutilities[1]")
def the_exponential():
    yield {"D": bm.ExponentialDisutility(3), "y": 0.3, r"gamma_{\exp}": 3}


@holds("eq-11-blind")
def a_quantile_of_skewed_losses():
    yield {
        "Y": np.random.default_rng(0).exponential(0.1, 99),
        "D": cubic,
        r"\mathrm{VaR}": lambda x: np.quantile(x, ALPHA, method="inverted_cdf"),
    }


def with_a_cubic(world):
    mean, std = world["m"], world["sigma"]
    by_std = slope(lambda x: tail(cubic, mean, x), std)
    by_mean = slope(lambda x: tail(cubic, x, std), mean)

    def along(kappa):
        moved = at(world, kappa)
        return tail(cubic, moved["m"], moved["sigma"])

    slopes = {
        r"\frac{\partial T}{\partial\sigma}": by_std,
        r"\frac{\partial T}{\partial m}": by_mean,
        r"\frac{dT}{d\kappa}": slope(along, world["kappa"]),
        "z_D": -by_std / by_mean,
        "D'": lambda loss: slope(cubic, loss),
    }
    values = {"D": cubic, "T(m, sigma)": along(world["kappa"])}
    return world | normal_loss(mean, std) | slopes | values


@holds("eq-11-tail", "eq-11-partials", "eq-11-chain")
def anywhere_on_the_frontier():
    for market in markets():
        yield with_a_cubic(at(market, 0.7))


@holds("eq-11-weighted-tail")
def the_least_tail_disutility():
    for market in markets():
        world = best(market, lambda x: -tail(cubic, x["m"], x["sigma"]), high=5)
        yield with_a_cubic(world)


@holds("eq-11-squared")
def a_threshold_below_the_var_and_one_above():
    for threshold in 0.05, 0.3:
        start = max(QUANTILE, (0.05 + threshold) / 0.2)
        value = tail(bm.SquaredExcess(threshold), 0.05, 0.2)
        yield normal_loss(0.05, 0.2) | {"tau": threshold, "c": start, "T": value}


@holds("eq-11-exponential")
def an_exponential_tail():
    value = tail(bm.ExponentialDisutility(3), 0.05, 0.2)
    yield normal_loss(0.05, 0.2) | {r"gamma_{\exp}": 3, "T": value}


def terms(standardised):
    """Each draw's disutility, weighted by the tail's density over the whole one."""
    ratio = stats.truncnorm(QUANTILE, 14).pdf(standardised) / bell(standardised)
    return ratio * cubic(0.2 * standardised - 0.05)


@holds("eq-11-estimator[0]")
def evenly_spaced_draws_give_the_truth():
    spaced = terms(stats.norm.ppf((np.arange(5000) + 0.5) / 5000))
    total = over(np.sum, [{"q_i": term} for term in spaced])
    truth = tail(cubic, 0.05, 0.2)
    world = {"n": 5000, "q_i": np.nan, r"\sum_{i=1}^n": total, "rtol": 0.003}
    yield world | {r"\hat T": truth}


@holds("eq-11-estimator[1]")
def a_draw_in_the_tail_and_one_outside():
    for draw in 0.5, 1.5:
        yield normal_loss(0.05, 0.2) | {"D": cubic, "Z_i": draw, "q_i": terms(draw)}


@holds("eq-11-variance")
def many_runs():
    runs = terms(np.random.default_rng(0).normal(size=(100_000, 10))).mean(axis=1)
    yield {
        r"\operatorname{Var}\hat T": runs.var(),
        "n": 10,
        "alpha": ALPHA,
        "T": tail(cubic, 0.05, 0.2),
        "T_2": tail(lambda loss: cubic(loss) ** 2, 0.05, 0.2),
        "rtol": 0.03,
    }


@holds("eq-11-programme")
def ten_scenarios():
    scenarios = np.random.default_rng(0).normal(0, 0.2, (10, 3))
    weights = np.array([0.5, 0.3, 0.2])
    losses = -scenarios @ weights
    *_, reserve, second, worst = np.sort(losses)
    excesses = [{"e_i": max(loss - reserve, 0)} for loss in losses]
    for scenario, excess in zip(scenarios, excesses, strict=True):
        yield excess | {
            "w": weights,
            "X_i": scenario,
            "t": reserve,
            "n": 10,
            "alpha": ALPHA,
            r"\sum_{i=1}^n": over(np.sum, excesses),
            "value": (second + worst) / 2,
        }
