"""Cash beside constraints, against direct solves of each problem as it is stated."""

import cvxpy as cp
import numpy as np
import pytest

import beyond_markowitz as bm

YEAR = bm.datasets.engels("year").with_risk_free(0.02)


def long_only(w):
    return [w >= 0, cp.sum(w) <= 1]


def test_power_utility_ends():
    best = bm.power_utility(YEAR.with_constraints(lambda w: [w >= 0]), 3)
    assert (best.weights["Heineken"], best.cash) == pytest.approx(
        (0.6909, 0.1721), abs=5e-5
    )


def test_a_money_market_fund_beats_cash():
    cov = np.diag([0.0002, 0.2, 0.25]) ** 2
    market = bm.Market([0.021, 0.07, 0.08], cov, risk_free=0.02).with_constraints(
        long_only
    )
    assert bm.min_value_at_risk(market).value_at_risk() == pytest.approx(
        -0.02061, abs=5e-6
    )
    assert bm.telser(market, -0.02).mean == pytest.approx(0.0212, abs=5e-6)


def test_raroc_breaks_its_tie_towards_the_highest_mean():
    market = YEAR.with_risk_free(0).with_constraints(long_only)
    assert bm.max_raroc(market, 0.1).cash == pytest.approx(0.6574, abs=5e-5)


def test_a_confidence_is_implied_off_the_capital_market_line_and_not_on_it():
    market = YEAR.with_constraints(long_only)
    assert bm.implied_confidence(market, 2) == pytest.approx(0.6742, abs=5e-5)
    with pytest.raises(bm.InfeasibleError, match="capital market line"):
        bm.implied_confidence(market, 20)


@pytest.mark.parametrize(
    ("market", "weight", "cash", "mean"),
    [
        (YEAR.with_bounds((0, 1)), 0.15, 0, 0.08698),
        (YEAR.with_constraints(lambda w: [cp.sum(w) <= 0.95]), 1 / 7, 0.05, 0.08419),
    ],
)
def test_a_tracker_holds_the_cash_that_its_limits_demand(market, weight, cash, mean):
    best = bm.track_benchmark(market, [weight] * 7, 0.04)
    assert (best.cash, best.mean) == pytest.approx((cash, mean), abs=5e-6)


def test_a_limit_that_the_solver_only_almost_meets_is_no_answer():
    with pytest.raises(bm.NoSolutionError, match="next to no room"):
        bm.mean_variance(
            YEAR.with_risk_free(None).with_constraints(
                lambda w: [cp.sum_squares(w - 1 / 7) <= 0]
            ),
            3,
        )


def test_all_cash_says_why():
    assert "with_risk_free(None)" in repr(bm.min_variance(YEAR))
