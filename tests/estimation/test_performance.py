import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import beyond_markowitz as bm

RETURNS, RATES = bm.datasets.industries(), bm.datasets.risk_free()
INDEX = bm.datasets.factors()["Market"] + RATES


def test_each_figure_is_its_definition():
    fund = RETURNS["Energy"]
    row = bm.performance(fund, index=INDEX, risk_free=RATES, periods_per_year=12).iloc[
        0
    ]
    excess, active, wealth = fund - RATES, fund - INDEX, (1 + fund).cumprod()
    line, root = stats.linregress(INDEX - RATES, excess), np.sqrt(12)
    expected = {
        "Mean": 12 * fund.mean(),
        "Growth": stats.gmean(1 + fund) ** 12 - 1,
        "Sharpe ratio": root * excess.mean() / excess.std(),
        "Sortino ratio": root
        * excess.mean()
        / (excess.clip(upper=0) ** 2).mean() ** 0.5,
        "Worst drawdown": (1 - wealth / wealth.cummax()).max(),
        "Beta": line.slope,
        "Alpha": 12 * line.intercept,
        "Error of alpha": 12 * line.intercept_stderr,
        "Information ratio": root * active.mean() / active.std(),
    }
    assert row[list(expected)].to_dict() == pytest.approx(expected)


def test_a_backtest_brings_its_rates():
    result = bm.backtest(
        RETURNS, {"Equal": lambda _: [1 / 12] * 12}, 60, risk_free=RATES
    )
    table, summary = bm.performance(result, index=INDEX), result.summary()
    shared = table.columns.intersection(summary.columns)
    assert len(shared) == 6
    assert_allclose(table[shared], summary[shared].astype(float))


def test_a_late_record_is_judged_on_its_own_periods():
    late = RETURNS.iloc[:, :2].copy()
    late.iloc[:100, 1] = np.nan
    alone = bm.performance(late.iloc[100:, 1], index=INDEX)
    assert_allclose(bm.performance(late, index=INDEX)[1:], alone)


def test_a_first_loss_is_a_drawdown_and_no_risk_gives_no_ratio():
    table = bm.performance(pd.DataFrame({"A": [-0.1, 0.05, 0.2], "B": 0.01}))
    assert table["Worst drawdown"].tolist() == pytest.approx([0.1, 0])
    assert table.loc["B", ["Sharpe ratio", "Sortino ratio"]].isna().all()
    itself = bm.performance(INDEX, index=INDEX, risk_free=RATES).iloc[0]
    assert (itself["Alpha"], itself["Tracking error"]) == (0, 0)
    assert np.isnan(itself["Information ratio"])


def test_an_index_with_a_gap_and_too_few_rows_are_refused():
    with pytest.raises(bm.InputError, match="index is nan"):
        bm.performance(RETURNS, index=INDEX[5:])
    with pytest.raises(bm.InputError, match="under 3 periods"):
        bm.performance([0.01, 0.02])


def test_the_sharpe_test_rejects_a_true_null_one_time_in_twenty():
    cov = 1e-3 * np.array([[1, 1.6], [1.6, 4]])
    draws = bm.StudentT(8).sample([0.01, 0.02], cov, 240_000, seed=1).to_numpy()
    p = [bm.sharpe_test(*x.T).p_value for x in draws.reshape(1000, 240, 2)]
    assert 0.035 < np.mean(np.array(p) < 0.05) < 0.07


def test_leverage_changes_no_sharpe_ratio_and_cash_has_none():
    assert bm.sharpe_test(INDEX, 2 * INDEX - RATES, RATES).p_value == 1
    with pytest.raises(bm.InputError, match="no Sharpe ratio"):
        bm.sharpe_test(INDEX, RATES, RATES)


def test_the_deflated_ratio_is_that_of_bailey_and_lopez_de_prado():
    shape = {"skewness": -3, "excess_kurtosis": 7, "trial_variance": 0.5 / 250}
    found = bm.deflated_sharpe(2.5 / 250**0.5, 1250, trials=100, **shape)
    assert (round(found.threshold, 4), round(found.probability, 4)) == (0.1132, 0.9004)


def test_the_threshold_is_near_the_best_of_lucky_trials():
    luck = np.random.default_rng(0).normal(size=(300, 100, 120))
    best = (luck.mean(axis=2) / luck.std(axis=2, ddof=1)).max(axis=1).mean()
    assert bm.deflated_sharpe(0, 120, trials=100).threshold == pytest.approx(best, 0.03)
    assert bm.deflated_sharpe(0, 120, trials=1).probability == 0.5
    with pytest.raises(bm.InputError, match="must be at least 7"):
        bm.deflated_sharpe(0.1, 120, trials=5, skewness=-3)
