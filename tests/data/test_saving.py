"""Saved files keep every digit, hold no formula, and replace nothing unasked."""

import csv
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pytest
from sample_files import MONTHLY, assert_same

import beyond_markowitz as bm

NAMES = ["=1+1", "+A", "-A", "@SUM(A1)", "'=B", "<b>", "$A$", 'a,"b"', "a;=1", "Nestlé"]


def cells(path):
    with path.open(encoding="utf-8-sig", newline="") as stream:
        return list(csv.reader(stream))


def test_names_and_numbers_survive_saving_and_reading(tmp_path):
    returns = bm.datasets.industries().iloc[:30, :10].set_axis(NAMES, axis=1) / 3
    path = bm.save_csv(returns, tmp_path / "new" / "returns.csv")
    assert_same(bm.read_returns(path, quiet=True), returns)
    assert float(cells(path)[1][1]) == returns.iloc[0, 0]


def test_no_text_starts_as_a_formula(tmp_path):
    table = pd.DataFrame({"=a": ["=b", " +c"], "n": [-1.5, 2]}, ["@d", "\te"])
    table = table.astype({"=a": "category"}).rename_axis("-f")
    assert cells(bm.save_csv(table, tmp_path / "t.csv")) == [
        ["'-f", "'=a", "n"],
        ["'@d", "'=b", "-1.5"],
        ["'\te", "' +c", "2.0"],
    ]
    assert table.iloc[0, 0] == "=b"


def test_labels_of_several_levels_and_cells_that_are_not_strings(tmp_path):
    index = pd.MultiIndex.from_tuples([("=a", "=b")])
    table = pd.DataFrame({"x": [Path("=c")]}, index)
    assert cells(bm.save_csv(table, tmp_path / "t.csv"))[1] == ["'=a", "'=b", "'=c"]


def test_a_portfolio_is_saved_with_its_cash(tmp_path):
    market = bm.Market({"=A": 0.05}, [[0.04]], risk_free=0.01)
    path = bm.save_csv(market.portfolio([0.25]), tmp_path / "w.csv")
    assert cells(path) == [["asset", "weight"], ["'=A", "0.25"], ["Cash", "0.75"]]


def test_an_existing_file_is_replaced_only_on_request(tmp_path):
    path = tmp_path / "mine.csv"
    path.write_text("my only copy")
    with pytest.raises(bm.InputError, match="exists, and is left as it was"):
        bm.save_csv(MONTHLY, path)
    assert path.read_text() == "my only copy"
    bm.save_csv(MONTHLY, path, overwrite=True)
    assert len(cells(path)) == 5
    assert list(tmp_path.iterdir()) == [path]


def test_a_failed_replacement_leaves_the_old_file(tmp_path, monkeypatch):
    def locked(*_):
        raise PermissionError(13, "Permission denied")

    path = tmp_path / "mine.csv"
    path.write_text("my only copy")
    monkeypatch.setattr(Path, "replace", locked)
    with pytest.raises(bm.InputError, match="Cannot write"):
        bm.save_csv(MONTHLY, path, overwrite=True)
    assert path.read_text() == "my only copy"
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize(
    ("table", "name", "message"),
    [([1], "a.csv", "table is list"), (MONTHLY, "a.xlsx", "CSV"), (MONTHLY, "", "CSV")],
)
def test_bad_arguments_write_nothing(tmp_path, table, name, message):
    with pytest.raises(bm.InputError, match=message):
        bm.save_csv(table, tmp_path / name)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    "dtype",
    [
        *("string[pyarrow]", "string[python]", pd.ArrowDtype(pa.string())),
        *(
            pd.ArrowDtype(pa.large_string()),
            pd.ArrowDtype(pa.dictionary(pa.int8(), pa.string())),
        ),
    ],
    ids=str,
)
def test_strings_of_every_kind_stay_text(tmp_path, dtype):
    texts = pd.array(["=1+1", None], dtype)
    table = pd.DataFrame({"a": texts}, pd.Index(pd.array(["@b", "c"], dtype)))
    saved = cells(bm.save_csv(table, tmp_path / "t.csv"))
    assert saved[1:] == [["'@b", "'=1+1"], ["c", ""]]


@pytest.mark.parametrize("names", [None, ["=field", "asset"]])
def test_columns_of_two_levels(tmp_path, names):
    columns = pd.MultiIndex.from_product([["Return"], ["=1+1", "B"]], names=names)
    path = bm.save_csv(MONTHLY.set_axis(columns, axis=1), tmp_path / "t.csv")
    assert cells(path)[1][1:] == ["'=1+1", "B"]
    assert_same(
        bm.read_returns(path, quiet=True), MONTHLY.set_axis(["=1+1", "B"], axis=1)
    )


def test_text_under_columns_of_two_levels(tmp_path):
    table = pd.DataFrame({("a", "x"): ["=1+1"], ("a", "y"): [2.5]})
    assert cells(bm.save_csv(table, tmp_path / "t.csv"))[2] == ["0", "'=1+1", "2.5"]


def test_a_portfolio_whose_assets_have_two_levels(tmp_path):
    returns = pd.concat({"Close": bm.datasets.industries().iloc[:, :2]}, axis=1)
    portfolio = bm.min_variance(bm.Market.from_returns(returns))
    saved = pd.read_csv(bm.save_csv(portfolio, tmp_path / "w.csv"), index_col=0)
    assert list(saved.index) == ["Close Non-durables", "Close Durables"]
    assert list(saved["weight"]) == pytest.approx(list(portfolio.weights))
