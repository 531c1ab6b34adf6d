import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import beyond_markowitz as bm

RETURNS = bm.datasets.industries().iloc[:60, :3]
RATES = bm.datasets.risk_free()


def equal(past):
    return np.full(past.shape[1], 1 / past.shape[1])


def least_risk(past):
    return bm.min_variance(bm.Market.from_returns(past))


def table(*rows):
    """Two assets: a row to decide on, then the given rows."""
    return pd.DataFrame([(0.0, 0.0), *rows], columns=["A", "B"])


def failing_in(*periods):
    """80% in A, except that these rows have no solution."""

    def strategy(past):
        if past.index[-1] + 1 in periods:
            raise bm.InfeasibleError("Out of reach.")
        return [0.8, 0.2]

    return strategy


class TestNoLookAhead:
    @pytest.mark.parametrize("expanding", [False, True])
    @pytest.mark.parametrize("rebalance", [1, 5])
    def test_a_decision_sees_exactly_the_rows_before_it(self, expanding, rebalance):
        seen = []

        def spy(past):
            seen.append(past)
            return equal(past)

        result = bm.backtest(RETURNS, spy, 24, expanding=expanding, rebalance=rebalance)
        assert result.returns.index.equals(RETURNS.index[24:])
        for row, past in zip(range(24, 60, rebalance), seen, strict=True):
            expected = RETURNS.iloc[0 if expanding else row - 24 : row]
            pd.testing.assert_frame_equal(past, expected)

    @pytest.mark.parametrize("first_changed", [24, 25, 40, 58])
    @pytest.mark.parametrize("expanding", [False, True])
    def test_rewriting_the_future_changes_no_earlier_weight(
        self, first_changed, expanding
    ):
        other = RETURNS.copy()
        other.iloc[first_changed:] *= [-1, 2, 0.5]
        before, after = (
            bm.backtest(data, least_risk, 24, expanding=expanding).weights["least_risk"]
            for data in (RETURNS, other)
        )
        known = first_changed - 24 + 1
        assert_array_equal(before[:known], after[:known])
        assert not np.allclose(before.iloc[known], after.iloc[known])

    def test_the_memory_behind_the_past_holds_nothing_more(self):
        sizes = set()

        def prying(past):
            array = past.to_numpy()
            while array.base is not None:
                array = array.base
            sizes.add(array.size)
            return equal(past)

        bm.backtest(RETURNS, prying, 24)
        assert sizes == {24 * 3}

    def test_a_strategy_that_edits_its_past_harms_nothing(self):
        def vandal(past):
            past.iloc[:] = 0.0
            past.columns.name = past.index.name = "edited"
            return equal(past)

        data = RETURNS.copy()
        together = bm.backtest(data, [vandal, least_risk], 24).returns
        alone = bm.backtest(RETURNS, least_risk, 24).returns
        pd.testing.assert_series_equal(together["least_risk"], alone["least_risk"])
        pd.testing.assert_frame_equal(data, RETURNS)


class TestAccounting:
    def test_drift_and_costs_match_a_case_worked_on_paper(self):
        # Buying 50/50 costs 1%, which leaves 0.495 in each asset.
        # Row 1: 0.594 and 0.396, together 0.99, so the weights are 60/40.
        # Row 2: 0.891 and 0.396, together 1.287, so the weights are 9/13 and 4/13.
        # Row 3: back to 50/50 trades 5/13 of 1.287 = 0.495 and costs 0.00495.
        #        The remaining 1.28205 earns 5%, which makes 1.3461525.
        returns = table((0.2, -0.2), (0.5, 0.0), (0.1, 0.0))
        result = bm.backtest(returns, equal, 1, rebalance=2, cost=0.01)
        assert_allclose(result.wealth["equal"], [0.99, 1.287, 1.3461525])
        assert_allclose(result.turnover["equal"], [1, 0, 5 / 13])
        assert_allclose(result.weights["equal"]["A"], [0.5, 0.6, 0.5])
        assert_allclose(result.drawdown["equal"], [0.01, 0, 0])

    @pytest.mark.parametrize("weights", [[0.2, 0.3, 0.1], [1.2, -0.4, 0.7]])
    def test_wealth_matches_a_ledger_kept_in_shares_and_cash(self, weights):
        result = bm.backtest(
            RETURNS, lambda _: weights, 6, rebalance=4, cost=0.002, risk_free=RATES
        )
        prices = (1 + RETURNS).cumprod().to_numpy()
        shares, cash, ledger = np.zeros(3), 1.0, []
        for row in range(6, 60):
            if (row - 6) % 4 == 0:
                values = shares * prices[row - 1]
                wealth = values.sum() + cash
                wealth -= 0.002 * np.abs(wealth * np.array(weights) - values).sum()
                shares = wealth * np.array(weights) / prices[row - 1]
                cash = wealth * (1 - sum(weights))
            cash *= 1 + RATES.iloc[row]
            ledger.append(shares @ prices[row] + cash)
        assert_allclose(result.wealth["strategy"], ledger, rtol=1e-12)

    def test_never_rebalancing_is_buying_and_holding(self):
        wealth = bm.backtest(RETURNS, equal, 1, rebalance=1000).wealth["equal"]
        assert_allclose(wealth, (1 + RETURNS[1:]).cumprod().mean(axis=1))

    def test_a_portfolio_with_cash_earns_the_rate(self):
        def all_cash(past):
            return bm.min_variance(bm.Market.from_returns(past, risk_free=0.001))

        result = bm.backtest(RETURNS, all_cash, 24, risk_free=RATES)
        assert_array_equal(result.returns["all_cash"], RATES[24:60])

    @pytest.mark.parametrize(
        "rates", [RATES[::-1], RATES[24:60], RATES.to_frame(), list(RATES[:60])]
    )
    def test_rates_are_matched_by_date_or_else_by_row(self, rates):
        result = bm.backtest(RETURNS, lambda _: [0, 0, 0], 24, risk_free=rates)
        assert_array_equal(result.returns["strategy"], RATES[24:60])

    def test_weights_are_matched_by_name_or_else_by_column(self):
        strategies = {
            "portfolio": least_risk,
            "reversed portfolio": lambda past: least_risk(past.iloc[:, ::-1]),
            "unnamed portfolio": lambda past: least_risk(past.to_numpy()),
            "reversed series": lambda past: least_risk(past).weights[::-1],
            "dict": lambda past: least_risk(past).weights[::-1].to_dict(),
            "list": lambda past: list(least_risk(past).weights),
        }
        weights = bm.backtest(RETURNS, strategies, 58).weights
        solved = np.linalg.solve(RETURNS[:58].cov(), np.ones(3))
        for name in strategies:
            assert_allclose(weights[name].iloc[0], solved / solved.sum())


class TestNoSolution:
    RETURNS = table((0.25, 0.0), (0.0, 0.1), (0.0, 0.0))

    @pytest.mark.parametrize(
        ("fallback", "weights", "turnover"),
        [
            ("hold", [5 / 6, 1 / 6], 0),
            ("equal", [0.5, 0.5], 2 / 3),
            ("cash", [0, 0], 1),
            (lambda past: [0, 1], [0, 1], 5 / 3),
        ],
    )
    def test_the_fallback_is_followed_and_counted(self, fallback, weights, turnover):
        result = bm.backtest(self.RETURNS, failing_in(2), 1, fallback=fallback)
        assert_allclose(result.weights["strategy"].loc[2], weights)
        assert_allclose(result.turnover.loc[2], turnover)
        assert_allclose(result.returns.loc[2], 0.1 * weights[1])
        assert result.failures.to_numpy().tolist() == [["strategy", 2, "Out of reach."]]
        assert result.summary().loc["strategy", "No solution"] == 1

    def test_holding_before_the_first_purchase_is_cash(self):
        result = bm.backtest(self.RETURNS, failing_in(1, 2, 3), 1, risk_free=0.01)
        assert_allclose(result.returns["strategy"], [0.01] * 3)
        assert "With no solution: no trade" in repr(result)

    def test_a_fallback_without_a_solution_is_an_error(self):
        with pytest.raises(bm.InputError, match="fallback has no solution for row 2"):
            bm.backtest(self.RETURNS, failing_in(2), 1, fallback=failing_in(2))

    def test_a_bug_in_a_strategy_is_not_swallowed(self):
        with pytest.raises(KeyError) as caught:
            bm.backtest(RETURNS, {"Typo": lambda past: past["Gold"]}, 24)
        assert "'Typo', deciding for row 1951-01-31" in caught.value.__notes__[0]


class TestRuin:
    @pytest.mark.parametrize("crash", [-0.25, -0.6])
    def test_ruin_is_final_and_spares_the_others(self, crash):
        returns = table((0.125, 0.0), (crash, 0.0), (-0.5, 0.0), (0.3, 0.0))
        result = bm.backtest(returns, {"Levered": lambda _: [4, -3], "1/N": equal}, 1)
        assert result.ruined == {"Levered": 2}
        assert_array_equal(result.wealth["Levered"], [1.5, 0, 0, 0])
        assert_array_equal(result.returns["Levered"], [0.5, -1, np.nan, np.nan])
        assert_array_equal(result.drawdown["Levered"], [0, 1, 1, 1])
        assert_array_equal(result.weights["Levered"][2:], 0)
        assert_allclose(result.returns["1/N"], returns[1:].mean(axis=1))
        assert result.summary().loc["Levered", "Growth"] == -1
        assert "'Levered' was ruined in row 2" in repr(result)

    def test_costs_alone_can_ruin(self):
        result = bm.backtest(table((0.1, 0.1)), lambda _: [11, -10], 1, cost=0.05)
        assert result.wealth.iloc[0, 0] == 0


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"window": 60}, "window is 60 and returns has 60 rows"),
        ({"window": 0}, "window is 0"),
        ({"window": 2.5}, "window is 2.5"),
        ({"window": 3}, "'least_risk', deciding for row 1949-04-30: .*3 observations"),
        ({"rebalance": 0}, "rebalance is 0"),
        ({"rebalance": "monthly"}, "rebalance must be one number"),
        ({"expanding": "no"}, "True or False"),
        ({"progress": "no"}, "True or False"),
        ({"cost": -0.001}, "cost is -0.001"),
        ({"cost": 10}, "ten basis points is 0.001"),
        ({"fallback": "skip"}, "'hold', 'equal', 'cash'"),
        ({"returns": RETURNS[::-1]}, "1953-11-30 follows 1953-12-31"),
        ({"returns": RETURNS.to_period("M")[::-1]}, "1953-11 follows 1953-12"),
        ({"returns": RETURNS.rename(index=str)[::-1]}, "not in time order"),
        ({"returns": pd.concat([RETURNS, RETURNS[-1:]])}, "each date once"),
        ({"returns": 100 * RETURNS}, "divide percentages by 100"),
        ({"returns": (1 + RETURNS).cumprod()}, "looks like prices"),
        ({"returns": RETURNS.shift()}, "nothing is filled in"),
        ({"risk_free": RATES[:50]}, "no rate for 10 of the 36 .* 1953-03-31"),
        ({"risk_free": RATES[100:]}, "no period in common"),
        ({"risk_free": pd.concat([RATES, RATES])}, "two rows for 1949-01-31"),
        ({"risk_free": [0.01, 0.02]}, "returns has 60 rows"),
        ({"risk_free": np.nan}, "risk_free is nan"),
        ({"risk_free": "1%"}, "not a number"),
        ({"risk_free": 4}, "divide percentages by 100"),
        ({"strategies": {}}, "dict from names to functions; got none"),
        ({"strategies": "equal"}, "dict from names to functions; got str"),
        ({"strategies": {"Fixed": [1, 0, 0]}}, "'Fixed' must be a function"),
        ({"strategies": bm.min_variance}, "Market.from_returns"),
        ({"strategies": bm.Market.from_returns}, "It returned Market"),
        ({"strategies": lambda _: None}, "It returned NoneType"),
        ({"strategies": lambda _: [0.5, 0.5]}, "there are 3 assets"),
        ({"strategies": lambda _: [1, 0, np.nan]}, "nan for 'Manufacturing'"),
        ({"strategies": lambda _: [0.2, 0.2, 0.2]}, "sum to 0.6, not 1"),
        ({"strategies": lambda _: {"Gold": 1}}, "unknown 'Gold'"),
    ],
)
def test_bad_input_names_its_cause(change, message):
    arguments = {"returns": RETURNS, "strategies": least_risk, "window": 24} | change
    with pytest.raises(bm.InputError, match=message):
        bm.backtest(**arguments)


def test_strategies_in_a_list_get_distinct_names():
    result = bm.backtest(RETURNS.to_numpy(), [equal, least_risk, equal], 58)
    assert list(result.returns) == ["equal 1", "least_risk", "equal 3"]


@pytest.mark.parametrize("progress", [True, False])
def test_the_progress_bar_shows_when_asked(capsys, progress):
    bm.backtest(RETURNS, equal, 24, progress=progress)
    assert ("36/36" in capsys.readouterr().err) == progress
