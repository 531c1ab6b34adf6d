"""Worlds for chapter 21."""

import numpy as np
from scipy import stats

import beyond_markowitz as bm
from equations.worlds import holds, integral, root

MONTHS = 400


@holds("eq-21-alpha", "eq-21-active")
def a_regression():
    fund, index = bm.datasets.industries()["Utilities"], bm.datasets.factors()["Market"]
    line = stats.linregress(index, fund)
    yield {
        "alpha": line.intercept,
        "beta": line.slope,
        "m": fund.mean(),
        "m_I": index.mean(),
    }


@holds("eq-21-years", "sheet: Years to show skill")
def a_search():
    yield {"S": 0.4, "z": 2.5, "y": root(lambda y: 0.4 / y**-0.5 - 2.5, 1, 999)}


@holds("eq-21-errors", "eq-21-variance", "sheet: Variance of a Sharpe ratio")
def skewed_samples():
    samples = 8 - np.random.default_rng(0).gamma(3, 1.5, (40_000, MONTHS))
    means, variances = samples.mean(axis=1), samples.var(axis=1)
    m, v, g, excess = stats.gamma(3, scale=1.5).stats("mvsk")
    yield {
        "n": MONTHS,
        "v": v,
        "g": -g,
        "k": excess + 3,
        "S": (8 - m) / v**0.5,
        r"\mathrm{Var}(\hat m)": means.var(),
        r"\mathrm{Var}(\hat v)": variances.var(),
        r"\mathrm{Cov}(\hat m, \hat v)": np.cov(means, variances)[0, 1],
        r"\mathrm{Var}(\hat S)": (means / variances**0.5).var(),
        "rtol": 0.02,  # three standard errors of the simulation
    }


@holds("eq-21-difference")
def a_quadratic_form():
    averages = np.kron([1, -1], np.full(20, 1 / 20))
    cov = np.kron([[1, 0.7], [0.7, 1]], np.eye(20))
    yield {"rho": 0.7, "y": 20, "value": (averages @ cov @ averages) ** 0.5}


@holds("eq-21-maximum", "eq-21-exact")
def the_largest_of_many():
    for N in 30, 100:
        # The mean of the quantile function, which needs no density.
        largest = stats.uniform.expect(lambda u, N=N: stats.norm.ppf(u ** (1 / N)))
        area = integral(lambda x: {"x": x, "dx": 1}, -9, 9)
        yield {"N": N, "M": largest, r"\int": area, "x": 0, "dx": 1}


@holds("eq-21-deflated", "sheet: Deflated Sharpe ratio")
def the_published_example():
    yield {
        r"\mathrm{DSR}": 0.9004,
        r"\hat S": 2.5 / 250**0.5,
        "S_0": 0.1132,
        r"\mathrm{Var}(\hat S)": 1.5306 / 1249,
        "rtol": 3e-4,  # the threshold is printed to four places
    }
