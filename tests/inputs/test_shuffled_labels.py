"""Every public function gives the same answer when a labelled argument is shuffled."""

import inspect
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import beyond_markowitz as bm

RETURNS = bm.datasets.industries().iloc[:120, :4]
FACTORS, RATES = bm.datasets.factors()[:120], bm.datasets.risk_free()[:120]
MEAN, COV, ASSETS = RETURNS.mean(), RETURNS.cov(), RETURNS.columns
WEIGHTS = pd.Series([0.1, 0.2, 0.3, 0.4], ASSETS)
FLOORS, CAPS = WEIGHTS / 2, WEIGHTS + 0.05
MARKET = bm.Market(MEAN, COV)
ENDS = MEAN - WEIGHTS / 500, MEAN + WEIGHTS / 500, 0.99 * COV, 1.01 * COV
BOX = bm.BoxUncertainty(*ENDS)
SCENARIOS = bm.ScenarioUncertainty(MEAN, [COV, 2 * COV])
PICKS = pd.DataFrame([[1, -1, 0, 0], [0, 0, 1, 0]], ["x", "y"], ASSETS)
VIEWS = pd.Series({"x": 0.01, "y": 0.02})
OMEGA = pd.DataFrame([[1e-4, 2e-5], [2e-5, 4e-4]], PICKS.index, PICKS.index)
LAW = bm.SamplingLaw(MARKET, 60)


def best(market):
    return bm.mean_variance(market, 3).weights


def worst(uncertainty, weights=WEIGHTS):
    portfolio = uncertainty.worst_case(weights)
    return np.array([portfolio.mean, portfolio.std])


def saved(table):
    with tempfile.TemporaryDirectory() as folder:
        return pd.read_csv(bm.save_csv(table, Path(folder, "table.csv")), index_col=0)


def by_columns(call):
    """A case for a function of a history, whose rows have to stay in their order."""
    return lambda names: call(RETURNS[names.index]), WEIGHTS


def of_market(name, *arguments):
    function = getattr(bm, name)
    return lambda *moments: function(bm.Market(*moments), *arguments).weights, MEAN, COV


def plan(*moments):
    market = bm.Market(*moments, risk_free=0.001)
    return bm.dynamic_mean_variance(market, 3, 0.1).holdings(0, 1.0)


CRITERIA = {
    "exponential_utility": [3],
    "kataoka": [],
    "max_eva": [0.1, 0.1],
    "max_raroc": [0.1],
    "max_sharpe": [],
    "mean_variance": [3],
    "min_expected_shortfall": [],
    "min_tail_disutility": [bm.ExponentialDisutility(2)],
    "min_value_at_risk": [],
    "min_variance": [],
    "power_utility": [5],
    "quadratic_utility": [0.9],
    "roy": [-0.05],
    "target_return": [0.02],
    "target_risk": [0.05],
    "telser": [0.1],
    "var_utility": [3],
}
# For each name, a call and the labelled arguments that it takes.
CASES = {name: of_market(name, *rest) for name, rest in CRITERIA.items()} | {
    "dynamic_mean_variance": (plan, MEAN, COV),
    "Market": (
        lambda mean, cov, *bounds: best(bm.Market(mean, cov, bounds=bounds)),
        *(MEAN, COV, FLOORS, CAPS),
    ),
    "Market.from_returns": (
        lambda returns, *bounds: best(bm.Market.from_returns(returns, bounds=bounds)),
        *(RETURNS, FLOORS, CAPS),
    ),
    "Market.portfolio": (lambda weights: MARKET.portfolio(weights).mean, WEIGHTS),
    "Market.with_bounds": (lambda *ends: best(MARKET.with_bounds(ends)), FLOORS, CAPS),
    "Market.with_constraints": (
        lambda caps, picks, limits: best(
            MARKET.with_constraints(lambda w: [w <= caps, w @ picks <= limits])
        ),
        *(CAPS, PICKS.T, 10 * VIEWS),
    ),
    "BoxUncertainty": (lambda *ends: worst(bm.BoxUncertainty(*ends)), *ENDS),
    "BoxUncertainty.from_bootstrap": by_columns(
        lambda x: worst(bm.BoxUncertainty.from_bootstrap(x, resamples=50, seed=1))
    ),
    "BoxUncertainty.from_windows": by_columns(
        lambda x: worst(bm.BoxUncertainty.from_windows(x, 100))
    ),
    "BoxUncertainty.shrunk": (
        lambda *moments: worst(BOX.shrunk(0.5, towards=bm.Market(*moments))),
        *(MEAN, COV),
    ),
    "ScenarioUncertainty": (
        lambda mean, *covs: worst(bm.ScenarioUncertainty(mean, covs)),
        *(MEAN, COV, COV + np.diag(WEIGHTS / 100)),
    ),
    "ScenarioUncertainty.from_bootstrap": by_columns(
        lambda x: worst(bm.ScenarioUncertainty.from_bootstrap(x, resamples=20, seed=1))
    ),
    "ScenarioUncertainty.from_windows": by_columns(
        lambda x: worst(bm.ScenarioUncertainty.from_windows(x, 100))
    ),
    "ScenarioUncertainty.shrunk": (
        lambda *moments: worst(SCENARIOS.shrunk(0.5, towards=bm.Market(*moments))),
        *(MEAN, COV),
    ),
    "Uncertainty.worst_case": (
        lambda weights: np.r_[worst(BOX, weights), worst(SCENARIOS, weights)],
        WEIGHTS,
    ),
    "robust_mean_variance": (
        lambda *bounds: bm.robust_mean_variance(BOX, 3, bounds=bounds).weights,
        *(FLOORS, CAPS),
    ),
    "robust_telser": (
        lambda *bounds: bm.robust_telser(BOX, 0.1, bounds=bounds).weights,
        *(FLOORS, CAPS),
    ),
    "EllipticalFamily.sample": (
        lambda cov: bm.Normal().sample(MEAN, cov, 3, seed=1),
        COV,
    ),
    "SamplingLaw.pdf": (LAW.pdf, VIEWS, VIEWS / 20, 5 * VIEWS),
    "backtest": (
        lambda weights, rates: (
            bm.backtest(RETURNS, lambda _: weights, 100, risk_free=rates).returns
        ),
        *(WEIGHTS / 2, RATES),
    ),
    "bayes_stein": (lambda returns: bm.bayes_stein(returns).estimate, RETURNS),
    "ledoit_wolf": (lambda returns: bm.ledoit_wolf(returns).estimate, RETURNS),
    "fit_family": (lambda returns: bm.fit_family(returns).table, RETURNS),
    "black_litterman": (
        lambda picks, q, omega: bm.black_litterman(MARKET, picks, q, omega=omega).mean,
        *(PICKS, VIEWS, OMEGA),
    ),
    "factor_model": (lambda *x: bm.factor_model(*x).beta, RETURNS, FACTORS, RATES),
    "risk_contributions": (lambda x: bm.risk_contributions(MARKET, x), WEIGHTS),
    "risk_parity": (lambda x: bm.risk_parity(MARKET, budgets=x).weights, WEIGHTS),
    "track_benchmark": (lambda x: bm.track_benchmark(MARKET, x, 0.01).weights, WEIGHTS),
    "ewma_covariance": by_columns(bm.ewma_covariance),
    "min_historical_shortfall": (
        lambda x, *bounds: bm.min_historical_shortfall(x, 0.9, bounds).weights,
        *(RETURNS, FLOORS, CAPS),
    ),
    "performance": (
        lambda index, rates: bm.performance(RETURNS, index=index, risk_free=rates),
        *(FACTORS["Market"] + RATES, RATES),
    ),
    "sharpe_test": (
        lambda *others: bm.sharpe_test(RETURNS.iloc[:, 0], *others).p_value,
        *(RETURNS.iloc[:, 1], RATES),
    ),
    "fit_garch": (lambda x: bm.fit_garch(x).alpha, RETURNS.iloc[:, 0]),
    "christoffersen_test": (
        lambda x: bm.christoffersen_test(x).coverage,
        RETURNS.iloc[:, 0] < -0.02,
    ),
    "read_returns": (lambda table: bm.read_returns(table, quiet=True), RETURNS),
    "save_csv": (saved, COV),
}
MAY_REFUSE = {"SamplingLaw.pdf", "christoffersen_test", "fit_garch"}
# These take no table, or take only a market or a portfolio and return bare numbers.
UNLABELLED = """
    certainty_equivalent implied_confidence implied_risk_aversion kupiec_test
    least_power_aversion simulate_tail_disutility tail_disutility
    Backtest Backtest.breaches Backtest.sharpe Backtest.summary Backtest.value_at_risk
    Cantelli Chebyshev EllipticalFamily Family Laplace Logistic Normal StudentT
    Family.cdf Family.quantile Family.tail_mean EllipticalFamily.log_mgf
    EllipticalFamily.log_pdf EllipticalFamily.mgf EllipticalFamily.pdf
    ConfidenceIntervals ConfidenceIntervals.existence_probability
    ConfidenceIntervals.implied_risk_aversion DynamicPlan DynamicPlan.holdings
    ExponentialDisutility SquaredExcess FactorModel FactorModel.grs_test
    FactorModel.market FamilyFit KupiecTest Shrinkage Uncertainty
    Frontier Frontier.mean Frontier.std Frontier.variance
    deflated_sharpe traffic_light ChristoffersenTest DeflatedSharpe GarchFit
    GarchFit.forecast SharpeTest TrafficLight
    Market.corners Market.pieces Market.scaled Market.with_risk_free
    Portfolio Portfolio.expected_shortfall Portfolio.value_at_risk RobustPortfolio
    SamplingLaw SamplingLaw.existence_probability SamplingLaw.implied_risk_aversion
    SamplingLaw.sample SamplingLaw.var_utility
""".split()  # noqa: SIM905


def public_names():
    """Functions, classes, and each method under the first public class that has it."""
    for name in bm.__all__:
        item = getattr(bm, name)
        if inspect.isfunction(item):
            yield name
        elif inspect.isclass(item) and not issubclass(item, Exception):
            yield name
            parents = [x for x in item.__mro__[1:] if x.__name__ in bm.__all__]
            for method, function in inspect.getmembers(item, inspect.isroutine):
                ours = "beyond_markowitz" in str(getattr(function, "__module__", ""))
                inherited = any(hasattr(parent, method) for parent in parents)
                if ours and not inherited and not method.startswith("_"):
                    yield f"{name}.{method}"


def test_every_public_function_is_a_case_or_has_no_labelled_argument():
    assert sorted(public_names()) == sorted([*CASES, *UNLABELLED])


def shuffles(table):
    """The table with one axis out of order, and then with all of them."""
    rolled = table
    for axis, size in enumerate(table.shape):
        yield table.take(np.roll(range(size), 1), axis=axis)
        rolled = rolled.take(np.roll(range(size), -1), axis=axis)
    yield rolled


@pytest.mark.parametrize("name", CASES)
def test_the_order_of_labels_does_not_matter(name):
    call, *arguments = CASES[name]
    expected = call(*arguments)
    for place, argument in enumerate(arguments):
        for shuffled in shuffles(argument):
            try:
                found = call(*arguments[:place], shuffled, *arguments[place + 1 :])
            except bm.InputError:
                assert name in MAY_REFUSE
                continue
            if isinstance(expected, pd.Series | pd.DataFrame):
                found = found.reindex_like(expected)
            assert_allclose(found, expected, atol=1e-5, equal_nan=False)
