"""The robust criteria against closed forms, a general solver and their guarantee."""

import cvxpy as cp
import numpy as np
import pytest
from markets import random_market
from numpy.testing import assert_allclose
from scipy import optimize

import beyond_markowitz as bm
from beyond_markowitz.criteria.robust import cone_solver
from beyond_markowitz.model.paths.constrained import driver

KINDS = [bm.BoxUncertainty, bm.ScenarioUncertainty]
RETURNS = bm.datasets.industries().iloc[:, :5]
ENGELS = bm.BoxUncertainty(**bm.datasets.engels_bounds())
Z = 1.959963984540054


def sets_that_hold_nothing_worse(market):
    mean, cov = market.mean, market.cov
    return (
        bm.BoxUncertainty(mean, mean, cov, cov),
        bm.ScenarioUncertainty(mean, [cov]),
        bm.ScenarioUncertainty(mean, [cov / 2, cov, 0.9 * cov]),
    )


@pytest.mark.parametrize("periods", [1, 1 / 250])
@pytest.mark.parametrize("seed", range(8))
def test_without_uncertainty_the_closed_forms_return(seed, periods):
    market = random_market(seed).scaled(periods)
    least = bm.min_value_at_risk(market).value_at_risk()
    for uncertainty in sets_that_hold_nothing_worse(market):
        assert_allclose(
            bm.robust_mean_variance(uncertainty, 1 + seed).weights,
            bm.mean_variance(market, 1 + seed).weights,
            atol=1e-6,
        )
        for limit, tolerance in (
            (2 * least, 1e-6),
            (least * 1.000001, 1e-6),
            (least * (1 + 1e-8), 2e-6),
            (least, 1e-4),
        ):
            assert_allclose(
                bm.robust_telser(uncertainty, limit).weights,
                bm.telser(market, limit).weights,
                atol=tolerance,
            )


@pytest.mark.parametrize("seed", [9, 15, 32, 33, 96])
def test_a_limit_just_above_the_least_is_used_in_full(seed):
    # Long steps stall on these markets, though which ones depends on the processor.
    market = random_market(seed).scaled(1 / 250)
    limit = bm.min_value_at_risk(market).value_at_risk() * 1.000001
    expected = bm.telser(market, limit).weights
    for uncertainty in sets_that_hold_nothing_worse(market):
        assert_allclose(
            bm.robust_telser(uncertainty, limit).weights, expected, atol=1e-4
        )


@pytest.mark.parametrize("aversion", [1e-6, 1e-3, 1e9])
def test_extreme_aversions(aversion):
    market = bm.datasets.engels()
    expected = bm.mean_variance(market, aversion).weights
    for uncertainty in sets_that_hold_nothing_worse(market):
        found = bm.robust_mean_variance(uncertainty, aversion).weights
        assert_allclose(found, expected, atol=1e-5 * expected.abs().max())


def search(objective, count, *constraints):
    """A general solver's best x, for weights x[:count] - x[count:] that sum to 1."""
    budget = {"type": "eq", "fun": lambda x: x[:count].sum() - x[count:].sum() - 1}
    found = optimize.minimize(
        objective,
        np.r_[np.full(count, 1 / count), np.zeros(count)],
        bounds=[(0, None)] * (2 * count),
        constraints=[budget, *({"type": "ineq", "fun": c} for c in constraints)],
        method="SLSQP",
        options={"ftol": 1e-15, "maxiter": 500},
    )
    return found.x[:count] - found.x[count:]


@pytest.mark.parametrize("seed", range(4))
def test_a_box_against_a_solver_that_splits_long_from_short(seed):
    market = random_market(seed, assets=5)
    mean, cov = market.mean.to_numpy(), market.cov.to_numpy()
    width = 0.05 * np.outer(market.std, market.std)
    low, high = cov - width, cov + width
    box = bm.BoxUncertainty(mean - 0.004, mean + 0.004, low, high)
    gain = np.r_[mean - 0.004, -mean - 0.004]
    risk = np.block([[high, -low], [-low, high]])

    best = search(lambda x: 0.5 / 2 * x @ risk @ x - gain @ x, 5)
    assert best.min() < -0.01
    assert_allclose(bm.robust_mean_variance(box, 0.5).weights, best, atol=1e-5)
    best = search(
        lambda x: -gain @ x, 5, lambda x: 0.8 - Z * np.sqrt(x @ risk @ x) + gain @ x
    )
    assert_allclose(bm.robust_telser(box, 0.8).weights, best, atol=1e-5)


def test_scenarios_against_a_general_solver():
    scenarios = bm.ScenarioUncertainty.from_windows(RETURNS, 120)
    mean, covs = scenarios.mean.to_numpy(), np.array(scenarios.covs)

    def room(x):
        w = x[:5] - x[5:]
        return 0.1 - Z * np.sqrt(covs @ w @ w) + mean @ w

    best = search(lambda x: 100 * mean @ (x[5:] - x[:5]), 5, room)
    assert_allclose(bm.robust_telser(scenarios, 0.1).weights, best, atol=1e-5)

    w = cp.Variable(5)
    variance = cp.maximum(*(cp.quad_form(w, 100 * cov) for cov in covs))
    problem = cp.Problem(cp.Maximize(100 * mean @ w - 1.5 * variance), [cp.sum(w) == 1])
    problem.solve(cp.SCS, eps=1e-10)
    assert_allclose(bm.robust_mean_variance(scenarios, 3).weights, w.value, atol=1e-5)


@pytest.mark.filterwarnings("ignore:.*indefinite")
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("unit", [1e-4, 100])
def test_the_unit_of_returns_does_not_matter(kind, unit):
    original, scaled = (kind.from_windows(k * RETURNS / 100, 60) for k in (1, unit))
    assert_allclose(
        bm.robust_mean_variance(scaled, 300 / unit).weights,
        bm.robust_mean_variance(original, 300).weights,
        atol=1e-6,
    )
    assert_allclose(
        bm.robust_telser(scaled, 0.0012 * unit).weights,
        bm.robust_telser(original, 0.0012).weights,
        atol=1e-6,
    )


def test_the_guarantee_holds_for_parameters_drawn_from_a_box():
    box = ENGELS.shrunk(0.002, towards=bm.datasets.engels())
    portfolio = bm.robust_telser(box, 0.03)
    w, rng = portfolio.weights.to_numpy(), np.random.default_rng(0)
    assert w.min() < -0.01
    means = rng.uniform(box.mean_low, box.mean_high, (5000, 7)) @ w
    variances = rng.uniform(box.cov_low, box.cov_high, (5000, 7, 7)) @ w @ w
    assert means.min() >= portfolio.mean
    assert (Z * np.sqrt(variances) - means).max() <= portfolio.value_at_risk() <= 0.03


def test_the_guarantee_holds_for_mixtures_of_singular_scenarios():
    scenarios = bm.ScenarioUncertainty.from_windows(RETURNS.iloc[-60:], 3)
    covs = np.array(scenarios.covs)
    assert np.linalg.matrix_rank(covs).max() == 2
    portfolio = bm.robust_telser(scenarios, 0.12)
    w = portfolio.weights.to_numpy()
    shares = np.random.default_rng(0).dirichlet([0.05] * 20, 2000)
    losses = Z * np.sqrt(shares @ (covs @ w @ w)) - scenarios.mean @ w
    assert 0.119 < losses.max() <= portfolio.value_at_risk() <= 0.12


def test_an_indefinite_box_warns_and_keeps_its_guarantee():
    returns = bm.datasets.stocks()
    box = bm.BoxUncertainty.from_windows(returns, 60)
    with pytest.warns(UserWarning, match="centre and the half-width .* are indefinite"):
        portfolio = bm.robust_telser(box, 0.072)
    windows = (returns @ portfolio.weights).to_numpy()[-138 * 60 :].reshape(138, 60)
    losses = Z * windows.std(axis=1, ddof=1) - windows.mean(axis=1)
    assert losses.max() <= portfolio.value_at_risk() <= 0.072
    with pytest.warns(UserWarning, match="indefinite"):
        bm.robust_mean_variance(box, 2)
    with pytest.raises(bm.InfeasibleError, match="the search is cautious"):
        bm.robust_telser(box, 0.01)


@pytest.mark.parametrize("kind", KINDS)
def test_too_few_observations_leave_a_free_lunch(kind):
    uncertainty = kind.from_windows(RETURNS.iloc[-3:], 3)
    with pytest.raises(bm.UnboundedError, match="no variance"):
        bm.robust_mean_variance(uncertainty, 2)
    with pytest.raises(bm.UnboundedError, match="long-short"):
        bm.robust_telser(uncertainty, 0.1)


def test_a_duplicate_asset_shares_its_twins_weight():
    twice = RETURNS.assign(twin=RETURNS["Energy"])
    plain, doubled = (
        bm.robust_mean_variance(bm.ScenarioUncertainty.from_windows(table, 60), 3)
        for table in (RETURNS, twice)
    )
    shared = doubled.weights[["Energy", "twin"]].sum()
    assert shared == pytest.approx(plain.weights["Energy"], abs=1e-6)


def test_a_riskless_asset_gives_the_capital_market_line():
    market = bm.Market.from_returns(RETURNS, risk_free=0.003)
    scenarios = bm.ScenarioUncertainty.from_windows(RETURNS.assign(cash=0.003), 819)
    assert_allclose(
        bm.robust_mean_variance(scenarios, 8).weights.iloc[:5],
        bm.mean_variance(market, 8).weights,
        atol=1e-7,
    )


def test_a_steep_frontier_is_unbounded():
    scenarios = bm.ScenarioUncertainty([0.0, 1.0], [0.01 * np.eye(2), 0.02 * np.eye(2)])
    with pytest.raises(bm.UnboundedError, match="Bound every weight"):
        bm.robust_telser(scenarios, 0.1)


@pytest.mark.parametrize("width", [0, 0.01])
def test_among_equal_means_telser_takes_the_least_risk(width):
    cov = np.diag([0.01, 0.04])
    box = bm.BoxUncertainty([0.05] * 2, [0.05 + width] * 2, cov, cov)
    assert_allclose(bm.robust_telser(box, 1.0).weights, [0.8, 0.2], atol=1e-6)


def test_one_asset_is_held_whole():
    box = bm.BoxUncertainty([0.01], [0.02], [[0.01]], [[0.04]])
    assert bm.robust_mean_variance(box, 2).weights.tolist() == [1.0]
    assert bm.robust_telser(box, 0.5).value_at_risk() == pytest.approx(Z * 0.2 - 0.01)


def test_a_sweep_compiles_once(monkeypatch):
    from cvxpy.reductions.solvers.solving_chain import SolvingChain

    compiled, apply = [], SolvingChain.apply
    monkeypatch.setattr(
        SolvingChain, "apply", lambda *a, **k: compiled.append(1) or apply(*a, **k)
    )
    cone_solver._programme.cache_clear()
    for size in 0.1, 0.5, 1:
        for aversion in 1, 5:
            bm.robust_mean_variance(ENGELS.shrunk(size, bm.datasets.engels()), aversion)
    assert len(compiled) == 1


def test_a_large_problem_has_its_numbers_put_in_first(monkeypatch):
    expected = bm.robust_telser(ENGELS, 0.06).weights
    monkeypatch.setattr(cone_solver, "_MOST_PARAMETRIC", 0)
    assert_allclose(bm.robust_telser(ENGELS, 0.06).weights, expected, atol=1e-6)
    assert bm.robust_telser(ENGELS, 0.058).value_at_risk() == pytest.approx(0.058)


def test_a_solver_that_gives_up_becomes_one_of_our_errors(monkeypatch):
    def one_step(attempt, settings=driver._settings):
        (chosen := settings(attempt)).max_iter = 1
        return chosen

    monkeypatch.setattr(driver, "_settings", one_step)
    for criterion in bm.robust_mean_variance, bm.robust_telser:
        with pytest.raises(bm.NoSolutionError, match="could not settle"):
            criterion(ENGELS, 0.06)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: bm.robust_mean_variance(bm.datasets.engels(), 2), "got Market"),
        (lambda: bm.robust_mean_variance(ENGELS, 0), "risk_aversion is 0"),
        (lambda: bm.robust_telser(ENGELS, np.nan), "var_limit is nan"),
        (lambda: bm.robust_telser(ENGELS, 0.1, confidence=0.025), "tail probability"),
        (lambda: bm.robust_telser(ENGELS, 0.1, family="t"), "family is 't'"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(bm.InputError, match=message):
        call()


@pytest.mark.parametrize("rate", [None, 0.03])
@pytest.mark.parametrize("bounds", [None, (0, 0.6), (-0.1, None)])
def test_bounds_and_cash_mean_what_they_mean_in_a_market(rate, bounds):
    terms = {"risk_free": rate, "bounds": bounds}
    for seed in range(3):
        market = random_market(seed, 5, **terms)
        limit = bm.min_value_at_risk(market).value_at_risk() + 0.05
        for uncertainty in sets_that_hold_nothing_worse(market):
            for ours, theirs in (
                (
                    bm.robust_mean_variance(uncertainty, 2, **terms),
                    bm.mean_variance(market, 2),
                ),
                (
                    bm.robust_telser(uncertainty, limit, **terms),
                    bm.telser(market, limit),
                ),
            ):
                assert_allclose(ours.weights, theirs.weights, atol=2e-6)
                assert (ours.mean, ours.cash) == pytest.approx(
                    (theirs.mean, theirs.cash), abs=2e-6
                )


def test_a_long_only_investor_in_a_box_faces_its_worst_corner():
    market = random_market(0, 5)
    box = bm.BoxUncertainty(
        market.mean - 0.02, market.mean + 0.02, market.cov - 0.002, market.cov + 0.002
    )
    terms = {"risk_free": 0.01, "bounds": (0, 0.3)}
    corner = bm.Market(box.mean_low, box.cov_high, **terms)
    ours = bm.robust_telser(box, 0.1, **terms)
    assert_allclose(ours.weights, bm.telser(corner, 0.1).weights, atol=2e-6)


@pytest.mark.parametrize("gap", [1e-7, 1e-9, 1e-10, 1e-11])
def test_near_twins_have_a_huge_optimum_and_not_an_infinite_one(gap):
    market = bm.Market(
        [0.05, 0.08, 0.06],
        0.04 * np.array([[1, 1 - gap, 0], [1 - gap, 1, 0], [0, 0, 1]]),
    )
    exact = bm.mean_variance(market, 2).weights
    for uncertainty in sets_that_hold_nothing_worse(market):
        ours = bm.robust_mean_variance(uncertainty, 2).weights
        assert_allclose(ours, exact, atol=1e-3 * exact.max())
