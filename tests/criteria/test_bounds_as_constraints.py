"""The same limits give the same answer or refusal, as bounds and as constraints."""

import inspect
import os

import cvxpy as cp
import numpy as np
import pytest
from markets import random_market
from numpy.testing import assert_allclose

import beyond_markowitz as bm

UTILITIES = ["exponential", "quadratic", "mean_variance", "power"]
LIMITS = [(0, 1), (0, 0.3), (-0.1, 0.6), (0.05, 0.5), (0, np.inf), (-np.inf, 0.4)]
# A rate of 0.2 is above every mean.
RATES = [None, 0.02, 0.0, -0.005, 0.08, 0.2]


def calls(rng, count):
    """Drawn arguments for each function that takes a market, keywords last."""
    aversion, limit = np.exp(rng.uniform(-1, 3.5)), rng.uniform(-0.025, 0.3)
    tail = {"confidence": rng.choice([0.55, 0.7, 0.975])}
    utility = {"utility": str(rng.choice(UTILITIES))}
    benchmark = rng.dirichlet(np.full(count, 9))
    return {
        bm.min_variance: [{}],
        bm.target_return: [rng.uniform(0, 0.14), {}],
        bm.target_risk: [rng.uniform(0, 0.3), {}],
        bm.max_sharpe: [{}],
        bm.mean_variance: [aversion, {}],
        bm.roy: [rng.uniform(-0.1, 0.1), {}],
        bm.kataoka: [tail],
        bm.telser: [limit, tail],
        bm.min_value_at_risk: [tail],
        bm.max_eva: [rng.uniform(0, 0.5), limit, tail],
        bm.max_raroc: [limit, {}],
        bm.exponential_utility: [aversion, {}],
        bm.quadratic_utility: [rng.uniform(0.3, 0.95), {}],
        bm.var_utility: [aversion, tail],
        bm.power_utility: [aversion, {}],
        bm.least_power_aversion: [{}],
        bm.min_expected_shortfall: [tail],
        bm.min_tail_disutility: [bm.ExponentialDisutility(aversion), tail],
        bm.implied_risk_aversion: [tail | utility],
        bm.implied_confidence: [aversion, utility],
        bm.track_benchmark: [benchmark, rng.uniform(0, 0.1), {}],
        bm.risk_parity: [{}],
        bm.risk_contributions: [benchmark, {}],
        bm.black_litterman: [np.eye(count)[0], 0.05, {}],
        bm.dynamic_mean_variance: [3, 0.2, {}],
        bm.SamplingLaw: [60, {}],
    }


def outcome(function, market, *arguments):
    """The numbers in the answer, or the kind of refusal."""
    try:
        answer = function(market, *arguments[:-1], **arguments[-1])
        if isinstance(answer, bm.Market):
            answer = bm.mean_variance(answer, 3)
    except (bm.InputError, bm.NoSolutionError) as error:
        return type(error)
    if isinstance(answer, bm.Portfolio):
        return [*answer.weights, answer.cash, answer.mean, answer.std]
    return answer


def with_a_fund(market, rate):
    """The first asset becomes a money-market fund, which earns a little over cash."""
    mean, size = market.mean, np.r_[2e-4 / market.std.iloc[0], np.ones(4)]
    mean.iloc[0] = (rate or 0) + 0.001
    return bm.Market(mean, market.cov * np.outer(size, size))


def test_no_function_that_takes_a_market_is_left_out():
    takers = {
        function
        for function in (getattr(bm, name) for name in bm.__all__)
        if inspect.isfunction(function) or function is bm.SamplingLaw
        if "market" in inspect.signature(function).parameters
    }
    assert takers == set(calls(np.random.default_rng(0), 5))


@pytest.mark.filterwarnings("ignore::beyond_markowitz.InputWarning")
@pytest.mark.parametrize("rate", RATES)
@pytest.mark.parametrize("seed", range(int(os.environ.get("SEEDS", 12))))
def test_bounds_and_constraints_agree(seed, rate):
    free = random_market(seed, 5)
    free = (with_a_fund(free, rate) if seed % 2 else free).with_risk_free(rate)
    lower, upper = LIMITS[seed // 2 % len(LIMITS)]
    bounded = free.with_bounds((lower, upper))
    constrained = free.with_constraints(
        lambda w: [w >= lower, w <= upper, cp.sum(w) <= 1]
    )
    rng = np.random.default_rng([seed, RATES.index(rate)])
    for function, arguments in calls(rng, 5).items():
        exact, ours = (outcome(function, x, *arguments) for x in (bounded, constrained))
        case = f"{function.__name__}{arguments}"
        if isinstance(exact, type) or isinstance(ours, type):
            assert ours is exact, case
        else:
            assert_allclose(ours, exact, rtol=1e-4, atol=1e-5, err_msg=case)
