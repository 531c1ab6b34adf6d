"""A bar of weights stands in the row that bears its asset's name."""

import pandas as pd
import pytest

import beyond_markowitz as bm
from beyond_markowitz import teaching as bt

MARKET = bm.Market({"B": 0.09, "A": 0.04}, [[0.04, 0.0], [0.0, 0.01]])


def bars(rows, weights):
    """The length of the bar in each row, in a panel that hides its shared labels."""
    _, (_, ax) = bt.new_figure(2, sharey=True)
    bt.weight_axes(ax, rows, (0, 1))
    bt.draw_weights(ax, weights)
    tips = (path.vertices[2] for path in ax.collections[0].get_paths())
    return {rows[round(y)]: x for x, y in tips}


@pytest.mark.parametrize(
    "weights",
    [
        bm.min_variance(MARKET),
        {"B": 0.2, "A": 0.8},
        pd.Series({"B": 0.2, "A": 0.8}),
        pd.Series([0.8, 0.2]),
        [0.8, 0.2],
    ],
    ids=["portfolio", "dict", "series", "unnamed series", "list"],
)
def test_each_form_of_weights_lands_on_its_assets(weights):
    assert bars(["A", "B"], weights) == pytest.approx({"A": 0.8, "B": 0.2})


def test_names_pick_their_rows_among_others():
    assert bars([7, 3, "Cash"], pd.Series({"Cash": 0.4, 3: 0.6})) == {
        3: 0.6,
        "Cash": 0.4,
    }


def test_rows_that_were_given_other_names_go_by_position():
    weights = pd.Series({"B": 0.2, "A": 0.8})
    assert bars(["Bonds", "Art"], weights) == {"Bonds": 0.2, "Art": 0.8}


def test_on_numbered_axes_an_unnamed_series_starts_at_row_zero():
    _, ax = bt.new_figure()
    ax.set_yticks([-1, 0, 1, 2])
    bt.draw_weights(ax, pd.Series([0.8, 0.2]))
    assert [path.vertices[2, 1] for path in ax.collections[0].get_paths()] == [0, 1]
