"""A large file is read in blocks, with the same result."""

import numpy as np
import pandas as pd
import pytest
from sample_files import SAMPLES, assert_same, read, said

import beyond_markowitz as bm

DAYS = pd.bdate_range("2000-01-03", periods=2400, name="Date")
PRICES = pd.DataFrame(
    100 * np.exp(np.random.default_rng(0).normal(0, 0.01, (2400, 260)).cumsum(axis=0)),
    DAYS,
).round(4)
PRICES.columns = [f"S{number}" for number in PRICES]
WIDE = PRICES.to_csv().splitlines(keepends=True)


def test_a_wide_table_with_a_comment_inside_and_a_footer():
    returns = read("".join([*WIDE[:1500], "# checked\n", *WIDE[1500:], "Source: us\n"]))
    assert_same(returns, PRICES.pct_change()[1:])
    assert "row 1501" in said(returns, "Lines skipped")


def test_a_long_table_whose_parts_hold_different_assets():
    long = PRICES.iloc[:, :90].rename_axis(columns="Ticker").unstack().rename("Close")
    assert_same(read(long.to_csv()), PRICES.iloc[:, :90].pct_change()[1:])


@pytest.mark.parametrize("cell", ["halted", "True"])
def test_text_in_one_part_is_found_in_its_own_row(cell):
    prices = PRICES.astype({"S7": object})
    prices.iloc[1600:, 7] = cell
    with pytest.raises(bm.InputError, match=f"'{cell}' in row 1602, column 'S7'"):
        read(prices.to_csv())


def test_a_lost_cell_far_down_is_found():
    short = WIDE[2000].rpartition(",")[0] + "\n"
    with pytest.raises(bm.InputError, match="Row 2001 has 260 cells"):
        read("".join([*WIDE[:2000], short, *WIDE[2001:]]))


def test_a_stray_quote_is_found_in_its_own_row():
    text = (SAMPLES / "investing-german/ACME.csv").read_text("utf-8")
    with pytest.raises(bm.InputError, match="Row 4 has a quotation mark out of place"):
        read(text.replace('"1.055', '."1.055'))


def test_labels_that_are_digits_stay_as_written():
    prices = PRICES.iloc[:20, :4].set_axis(["0700", "0005", "NA", "B"], axis=1)
    long = prices.rename_axis(columns="Ticker").unstack().rename("Close")
    assert_same(read(long.to_csv()), prices.pct_change()[1:])
