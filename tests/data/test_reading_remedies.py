"""Files with more than one reading: each refusal names an argument that reads them."""

import ast
import io
import re
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import openpyxl
import pandas as pd
import pytest
from sample_files import CLEAN, EXPECTED, MONTHLY, assert_same, read, said

import beyond_markowitz as bm
from beyond_markowitz.data.reading import panel

HERE = Path(__file__).parent


def sample(name):
    path = HERE / "ambiguous" / f"{name}.csv"
    right = pd.read_csv(path.with_suffix(".expected.csv"), index_col=0)
    return path.read_text(), right


def refusal(text):
    with pytest.raises(bm.InputError) as caught:
        read(text)
    return str(caught.value)


@pytest.mark.parametrize("name", ["blocks_side_by_side", "stacked_headings"])
def test_the_assets_that_a_refusal_names_read_the_file(name):
    text, right = sample(name)
    assets = ast.literal_eval(re.search(r"assets=(\[.*?\])", refusal(text))[1])
    assert assets == list(right)
    np.testing.assert_allclose(read(text, assets=assets), right, atol=1e-9)


@pytest.mark.parametrize("heading", ["Interest", "Yield"])
def test_a_field_is_read_whatever_stands_over_the_others(heading):
    text, right = sample("stacked_headings")
    text = text.replace("Interest", heading)
    assert "field= with one of 'P'" in refusal(text)
    np.testing.assert_allclose(read(text, field="P"), right, atol=1e-9)
    with pytest.raises(bm.InputError, match="may be yields"):
        read(text, field="Rate")


def test_bills_under_a_heading_of_returns_are_returns_when_chosen_alone():
    bills = [0.031, 0.032, 0.036, 0.034]
    table = pd.DataFrame({"Stocks": [0.4, -0.1, -0.2, 0.3], "3-month T.Bill": bills})
    text = table.set_axis(pd.Index(range(2001, 2005), name="Year")).to_csv()
    found = read(",Annual Returns on Investments in,\n" + text, assets="3-month T.Bill")
    np.testing.assert_allclose(found.iloc[:, 0], bills)


@pytest.mark.parametrize("volume", ["582860702", "58286070"])
def test_volumes_with_no_header_ask_for_one(volume):
    text, right = sample("no_header_volumes")
    text = text.replace("582860702", volume)
    assert "header row" in refusal(text)
    found = read("Date,Open,High,Low,Close,Volume,Adj Close\n" + text)
    np.testing.assert_allclose(found, right, atol=1e-9)


def test_the_remedy_for_returns_with_row_numbers_works():
    text = MONTHLY.reset_index(drop=True).to_csv()
    code = re.search(r"bm\.Market.*\)", refusal(text))[0]
    market = eval(code, {"bm": bm, "pd": pd, "path": io.StringIO(text)})
    assert list(market.assets) == list(MONTHLY)


def test_a_stray_sunday_beside_a_fund_that_never_rests_is_reported():
    found = bm.read_returns(HERE / "awkward" / "weekend_navs.csv", quiet=True)
    assert found.attrs["periods_per_year"] == 252
    assert "stray weekend rows: 2023-03-26." in said(found, "Dates")


@pytest.mark.parametrize("filled", [2, 5, 8])
@pytest.mark.parametrize("kind", ["prices", "returns"])
def test_weekend_rows_that_stop_cost_no_monday(filled, kind):
    days = pd.bdate_range("2024-01-01", periods=56, name="Date")
    prices = pd.DataFrame({"Fund": 100 + np.sin(np.arange(56))}, days)
    table = prices.asfreq("D").ffill()
    table = table if kind == "prices" else table.pct_change()
    table = table[table.index.isin(days) | (np.arange(len(table)) < 7 * filled)]
    assert_same(read(table.to_csv(), kind=kind), prices.pct_change()[1:])


def test_one_bloomberg_ticker_over_described_fields():
    rows = (HERE / "awkward" / "bloomberg_builder.csv").read_text().splitlines()
    found = read("\n".join(row.rpartition(",")[0] for row in rows))
    assert list(found) == ["ZQX US Equity"]


def test_an_empty_chart_sheet_does_not_hide_percent_formats():
    book, content = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Date", "ACME (%)", "BOLT (%)"])
    for row in MONTHLY.itertuples():
        book.active.append(row)
        for cell in book.active[book.active.max_row][1:]:
            cell.number_format = "0.00%"
    book.create_chartsheet("Chart1")
    book.save(content)
    np.testing.assert_allclose(read(content.getvalue()), MONTHLY)


def test_pence_among_pounds_are_noted():
    assert "pence" in said(read(CLEAN.replace("49.85", "4985")), "Extremes")
    assert "pence" not in said(read(CLEAN), "Extremes")


def test_positions_of_32_bits_as_in_a_browser(monkeypatch):
    narrow = {
        "intp": np.int32,
        "bincount": lambda x: np.bincount(x.astype(np.int32, casting="safe")),
        "cumsum": lambda x: np.cumsum(x, dtype=np.int32),
    }
    monkeypatch.setattr(panel, "np", SimpleNamespace(**vars(np) | narrow))
    assert_same(read(CLEAN), EXPECTED)
