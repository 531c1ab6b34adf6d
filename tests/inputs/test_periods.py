"""Rows are matched by their period, however it is stamped, or else refused."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import beyond_markowitz as bm

pytestmark = pytest.mark.filterwarnings("error")

MOVES = np.array([0.02, -0.01, 0.03, -0.02, 0.01, 0.0, 0.04, -0.03])
WEEKS, MONTHS, QUARTERS, YEARS = (
    pd.period_range("2024-01-03", periods=8, freq=each) for each in "WMQY"
)
FRIDAYS = WEEKS.start_time + pd.Timedelta(days=4)


def stamps(periods, *others):
    ends = periods.end_time
    return [periods, periods.start_time, ends, ends.date, periods.astype(str), *others]


STAMPS = {
    "weeks": [WEEKS, WEEKS.start_time, FRIDAYS, FRIDAYS.strftime("%d/%m/%Y")],
    "months": stamps(
        MONTHS,
        pd.RangeIndex(202401, 202409),
        MONTHS.strftime("%b-%y"),
        pd.date_range("2024", periods=8, freq="BME", tz="Asia/Tokyo"),
    ),
    "quarters": stamps(QUARTERS, QUARTERS.strftime("%Y%m").astype(int)),
    "years": stamps(YEARS, pd.RangeIndex(2024, 2032)),
}


def beta(returns, factor):
    return bm.factor_model(returns, factor).beta.iloc[0, 0]


@pytest.mark.parametrize("forms", STAMPS.values(), ids=STAMPS)
def test_a_period_is_one_period_however_it_is_stamped(forms):
    for ours, theirs in [(forms[1], x) for x in forms] + [(x, forms[2]) for x in forms]:
        fund, other = pd.Series(2 * MOVES, ours)[1:], pd.Series(MOVES, theirs)[::-1]
        assert beta(fund, other) == pytest.approx(2)
        cash = bm.backtest(fund, lambda _: [0], 2, risk_free=other / 10, progress=False)
        assert_allclose(cash.returns.iloc[:, 0], MOVES[3:] / 10)


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [(FRIDAYS, WEEKS.end_time), (MONTHS, MONTHS.start_time + pd.Timedelta(days=14))],
)
def test_a_stamp_that_may_mean_another_period_is_doubted(ours, theirs):
    with pytest.warns(bm.InputWarning, match="date both tables alike"):
        found = beta(pd.Series(2 * MOVES, ours), pd.Series(MOVES, theirs))
    assert found == pytest.approx(2)


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        (YEARS, pd.date_range("2024", periods=8, freq="YE-JUN")),
        (QUARTERS, pd.date_range("2024", periods=8, freq="QE-JAN")),
        (MONTHS, list("abcdefgh")),
        (range(8, 16), range(8)),
    ],
)
def test_other_periods_are_refused(ours, theirs):
    with pytest.raises(bm.InputError, match="no period in common"):
        beta(pd.Series(MOVES, ours), pd.Series(MOVES, theirs))


def test_row_numbers_are_labels():
    factor = pd.Series(MOVES)
    assert beta(2 * factor[1:], factor) == pytest.approx(2)
    with pytest.raises(bm.InputError, match="in row 7"):
        beta(2 * factor[1:], factor[:-1])


@pytest.mark.parametrize("labels", [MONTHS, range(202401, 202409)])
def test_rows_that_are_only_counted_meet_dates_in_order(labels):
    assert beta(pd.Series(2 * MOVES, labels), pd.Series(MOVES)) == pytest.approx(2)
    assert beta(2 * MOVES[:, None], pd.Series(MOVES, labels)) == pytest.approx(2)


@pytest.mark.parametrize("first", [0, 2])
@pytest.mark.parametrize("holidays", [[], ["2024-01-15"]])
def test_a_factor_that_trades_every_day_is_compounded_over_weekends(first, holidays):
    days = pd.date_range("2024-01-03", periods=16)
    prices = pd.Series(np.cumprod(1 + np.tile(MOVES, 2)), days)
    fund = prices[np.is_busday(days.to_numpy("M8[D]"), holidays=holidays)].pct_change()
    model = bm.factor_model(fund[1 + first :], prices.pct_change()[1:])
    assert_allclose([model.alpha.iloc[0], model.beta.iloc[0, 0]], [0, 1], atol=1e-12)


def test_a_weekday_that_only_the_factor_has_is_doubted():
    factor = pd.Series(MOVES, pd.bdate_range("2024-01-08", periods=8))
    with pytest.warns(bm.InputWarning, match="first 2024-01-10"):
        beta(factor.drop(pd.Timestamp("2024-01-10")), factor)


@pytest.mark.parametrize("numbers", [range(8), range(1, 9), [7, 0, 3, 1, 9, 4, 5, 2]])
def test_row_numbers_are_no_asset(numbers):
    with pytest.raises(bm.InputError, match="'Obs'.*index_col=0"):
        bm.Market.from_returns(pd.DataFrame({"Obs": numbers, "A": MOVES}))


def test_booleans_are_no_returns():
    with pytest.raises(bm.InputError, match="column 'Up'"):
        bm.Market.from_returns(pd.DataFrame({"Up": MOVES > 0, "A": MOVES}))
