"""Exponential, quadratic and VaR-based utility against general solvers."""

import math

import cvxpy as cp
import numpy as np
import pytest
from markets import Problem, random_market
from scipy import integrate, stats
from utilities import TERMS, market_with, maximise

import beyond_markowitz as bm

WITH_MGF = [bm.Normal(), bm.Laplace(), bm.Logistic()]
YEARLY = bm.datasets.engels("year")

each_market = pytest.mark.parametrize(
    ("terms", "seed"), [(terms, seed) for terms in TERMS for seed in range(3)]
)


@each_market
@pytest.mark.parametrize("family", WITH_MGF, ids=repr)
def test_exponential_utility_matches_a_general_solver(terms, seed, family):
    market, aversion = market_with(terms, seed), 1.5 + seed

    def sure_return(mean, variance):
        # Past the domain the utility is -inf; a steep finite wall steers SLSQP back.
        t = aversion * math.sqrt(variance)
        inside = min(t, 0.99 * family.mgf_limit)
        return mean - family.log_mgf(inside) / aversion - 100 * (t - inside)

    portfolio = bm.exponential_utility(market, aversion, family=family)
    assert portfolio.weights.to_numpy() == pytest.approx(
        maximise(market, sure_return), abs=1e-5
    )


@pytest.mark.parametrize(
    ("family", "law"),
    [
        (bm.Laplace(), stats.laplace(scale=2**-0.5)),
        (bm.Logistic(), stats.logistic(scale=3**0.5 / math.pi)),
    ],
)
def test_expected_marginal_utility_along_the_frontier_is_zero(family, law):
    portfolio = bm.exponential_utility(YEARLY, 4, family=family)
    # A step up the frontier adds s (1 + κx/std) to the return in state x.
    ratio, t = portfolio.risk_tolerance / portfolio.std, 4 * portfolio.std
    x = np.linspace(-60, 60, 24001)
    marginal = (1 + ratio * x) * np.exp(-t * x) * law.pdf(x)
    assert integrate.simpson(marginal, x=x) == pytest.approx(0, abs=1e-8)


def test_fatter_tails_take_less_risk():
    normal, logistic, laplace = (
        bm.exponential_utility(YEARLY, 4, family=family).std
        for family in (bm.Normal(), bm.Logistic(), bm.Laplace())
    )
    assert bm.mean_variance(YEARLY, 4).std == normal > logistic > laplace


@pytest.mark.parametrize("family", WITH_MGF[1:], ids=repr)
def test_the_domain_ends_at_the_least_variance(family):
    safest = bm.min_variance(YEARLY)
    limit = family.mgf_limit / safest.std
    close = bm.exponential_utility(YEARLY, limit * (1 - 1e-9), family=family)
    assert close.weights.to_numpy() == pytest.approx(safest.weights, abs=1e-8)
    with pytest.raises(bm.InfeasibleError, match=f"below {limit:.6g}"):
        bm.exponential_utility(YEARLY, limit * 1.001, family=family)


@pytest.mark.parametrize("aversion", [1e-6, 1, 1e9])
def test_laplace_with_cash_has_a_closed_form(aversion):
    market = YEARLY.with_risk_free(0.03)
    s = market.frontier.slope
    portfolio = bm.exponential_utility(market, aversion, family=bm.Laplace())
    assert portfolio.risk_tolerance * aversion == pytest.approx(
        (math.sqrt(1 + 2 * s) - 1) / s, rel=1e-12
    )


@pytest.mark.parametrize("family", [bm.StudentT(30), bm.Cantelli(), bm.Chebyshev()])
def test_exponential_utility_needs_a_moment_generating_function(family):
    with pytest.raises(bm.InputError, match="no moment generating function.*Laplace"):
        bm.exponential_utility(YEARLY, 2, family=family)


@each_market
def test_quadratic_utility_matches_a_general_solver(terms, seed):
    market, aversion = market_with(terms, seed), 0.3 + 0.25 * seed
    problem = Problem(market)
    wealth = 1 + problem.mean
    best = problem.maximise(
        wealth - aversion / 2 * (cp.square(wealth) + problem.variance)
    )
    weights = bm.quadratic_utility(market, aversion).weights.to_numpy()
    assert weights == pytest.approx(best, abs=1e-6)


@each_market
def test_satiation_begins_at_the_minimum_variance_portfolio(terms, seed):
    market = market_with(terms, seed)
    safest = bm.min_variance(market)
    point = 1 / (1 + safest.mean)
    weights = bm.quadratic_utility(market, point).weights.to_numpy()
    assert weights == pytest.approx(safest.weights, abs=1e-12)
    with pytest.raises(bm.InputError, match="satiation") as error:
        bm.quadratic_utility(market, point * 1.0001)
    advised = float(str(error.value).split("risk_aversion to ")[1].split()[0])
    assert point - 1e-6 <= advised <= point


@each_market
@pytest.mark.parametrize("family", [bm.Normal(), bm.StudentT(5)], ids=repr)
def test_var_utility_matches_a_general_solver(terms, seed, family):
    market, aversion = market_with(terms, seed), [0.1, 2.0, 9.0][seed]
    problem = Problem(market)
    loss = family.quantile(0.95) * problem.std - problem.mean
    best = problem.maximise(problem.mean - aversion / 2 * loss)
    if isinstance(best, str):
        assert best == "unbounded"
        with pytest.raises(bm.UnboundedError):
            bm.var_utility(market, aversion, confidence=0.95, family=family)
    else:
        portfolio = bm.var_utility(market, aversion, confidence=0.95, family=family)
        assert portfolio.weights.to_numpy() == pytest.approx(best, abs=5e-5)


@pytest.mark.parametrize("aversion", [1, 4, 1e12])
def test_var_utility_has_the_papers_mean_variance_and_var(aversion):
    mean, variance, s = 2.70094e-2, 150.402e-4, 0.15785  # as printed, in decimals
    z = stats.norm.ppf(0.95)
    shrunk = z * aversion / (aversion + 2)
    tolerance = math.sqrt(variance / (shrunk**2 - s))
    portfolio = bm.var_utility(bm.datasets.pfts(), aversion, confidence=0.95)
    assert (
        portfolio.mean,
        portfolio.variance,
        portfolio.value_at_risk(0.95),
    ) == pytest.approx(
        (
            mean + tolerance * s,
            (shrunk * tolerance) ** 2,
            (shrunk * z - s) * tolerance - mean,
        ),
        rel=3e-4,  # the paper's s is from unrounded inputs, and differs by 1.3e-4
    )


def test_the_aversion_that_the_error_advises_is_the_threshold():
    market = bm.datasets.pfts()
    with pytest.raises(bm.UnboundedError) as error:
        bm.var_utility(market, 0.5, confidence=0.95)
    advised = float(str(error.value).split("risk_aversion above ")[1].split()[0])
    assert bm.var_utility(market, advised * 1.0001, confidence=0.95).std > 1
    with pytest.raises(bm.UnboundedError):
        bm.var_utility(market, advised * 0.9999, confidence=0.95)


CRITERIA = [bm.exponential_utility, bm.quadratic_utility, bm.var_utility]


@pytest.mark.parametrize("criterion", CRITERIA)
def test_equal_means_give_the_least_variance(criterion):
    market = bm.Market([0.05] * 4, random_market(1, assets=4).cov.to_numpy())
    assert criterion(market, 0.5).weights.equals(bm.min_variance(market).weights)


@pytest.mark.parametrize("criterion", CRITERIA)
@pytest.mark.parametrize("aversion", [0, -1, math.nan, math.inf, "2", None, True])
def test_an_aversion_is_a_positive_number(criterion, aversion):
    with pytest.raises(bm.InputError, match="risk_aversion"):
        criterion(YEARLY, aversion)


@pytest.mark.parametrize("criterion", CRITERIA)
def test_a_criterion_needs_a_market(criterion):
    with pytest.raises(bm.InputError, match="must be a Market"):
        criterion(YEARLY.frontier, 0.5)


def test_a_higher_aversion_is_not_advised_when_none_is_high_enough():
    market = bm.datasets.engels("year")
    assert bm.Normal().quantile(0.55) ** 2 < market.frontier.slope
    with pytest.raises(bm.UnboundedError, match="unbounded. Instead, bound every"):
        bm.var_utility(market, 1, confidence=0.55)
