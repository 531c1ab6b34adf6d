"""Chapter 13's analysis runs on files quite unlike the one that it ships with."""

import csv
import importlib
import pkgutil
import warnings

import matplotlib as mpl
import nbformat
import numpy as np
import pandas as pd
import pytest
from pages import ROOT

import beyond_markowitz as bm
from beyond_markowitz import teaching as bt
from beyond_markowitz.teaching import upload
from beyond_markowitz.teaching.output import SITE_FLAG

NAMES = [
    "<b>",
    "$A$",
    "=1+1",
    r"$\oops{$",
    "贵州茅台",
    "A very long name of a fund, class B",
]


def prices(step, periods, count, mean, std):
    rng = np.random.default_rng(count)
    noise = rng.standard_normal((periods + 1, count)) + rng.normal(
        size=(periods + 1, 1)
    )
    days = pd.date_range(end="2020-12-31", periods=periods + 1, freq=step, name="Date")
    names = (NAMES + [f"S{number}" for number in range(count)])[:count]
    return pd.DataFrame(100 * np.exp((mean + std * noise).cumsum(axis=0)), days, names)


@pytest.fixture
def run(monkeypatch, tmp_path):
    """Runs the imports and the section on the reader's files, with other settings."""
    notebook = nbformat.read(ROOT / "book" / "13-your-own-data.ipynb", 4)
    code = [cell.source for cell in notebook.cells if cell.cell_type == "code"]
    start = next(i for i, cell in enumerate(code) if cell.startswith("FILES ="))
    end = next(i for i, cell in enumerate(code) if "bt.Exercise(" in cell)
    shown = []
    for each in pkgutil.iter_modules(bt.__path__):
        module = importlib.import_module(f"{bt.__name__}.{each.name}")
        if hasattr(module, "display"):
            monkeypatch.setattr(module, "display", lambda x, **_: shown.append(x))
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv(SITE_FLAG, raising=False)

    def run(**settings):
        names = {}
        with mpl.rc_context(), warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", UserWarning)
            exec(code[0] + "\n" + code[start], names)
            names.update(settings)
            for cell in code[start + 1 : end]:
                exec(cell, names)
        if names["n"] >= 2 * names["N"]:
            assert [str(x.message) for x in caught] == []
        names["page"] = page()
        return names

    def page():
        return "".join(x.get("text/html", "") for x in shown if isinstance(x, dict))

    def again(names, cells=slice(None)):
        """Runs cells in the same kernel, past any error. Gives the errors and page."""
        errors = []
        shown.clear()
        for cell in code[start + 1 : end][cells]:
            try:
                with mpl.rc_context():
                    exec(cell, names)
            except (bm.InputError, NameError) as error:
                errors.append(error)
        return errors, page()

    run.again = again
    return run


def test_fifty_assets_with_awkward_names_are_analysed_and_saved(run, tmp_path):
    table = prices("ME", 110, 50, 0.005, 0.04)
    table.to_csv("mine.csv")
    earlier = tmp_path / "out" / "run-1" / "weights.csv"
    earlier.parent.mkdir(parents=True)
    earlier.write_text("kept")

    found = run(FILES="mine.csv", SAVE_TO="out")

    assert found["period"] == "month"
    assert "&lt;b&gt;" in found["page"]
    assert '"col"><b>' not in found["page"]
    assert earlier.read_text() == "kept"
    with open("out/run-2/weights.csv", encoding="utf-8-sig") as stream:
        assert [row[0] for row in csv.reader(stream)][1:4] == ["<b>", "$A$", "'=1+1"]
    saved = pd.read_csv("out/run-2/weights.csv", index_col=0)["Least variance"]
    unscaled = np.linalg.solve(table.pct_change().cov(), np.ones(50))
    np.testing.assert_allclose(saved, unscaled / unscaled.sum(), atol=1e-9)
    record = pd.read_csv("out/run-2/performance.csv", index_col=0)
    growth = (table.iloc[-1] / table.iloc[0]) ** (12 / 110) - 1
    np.testing.assert_allclose(record["Growth"].iloc[:50], growth)


def test_an_upload_of_two_falling_assets_reports_what_has_no_solution(
    run, monkeypatch, tmp_path, capsys
):
    content = prices("B", 300, 2, -0.004, 0.01).to_csv().encode()
    monkeypatch.setattr(upload, "_held", {"mine.csv": content})
    found = run()
    assert list(found["returns"]) == NAMES[:2]
    assert "Best Sharpe ratio" in found["reasons"]
    assert "Some Sharpe ratios are negative" in capsys.readouterr().out
    assert "There is no tangency portfolio" in found["page"]
    assert found["scores"].loc["Best Sharpe ratio", "No solution"] > 0
    assert not list(tmp_path.iterdir())


def test_a_few_years_are_too_few_for_a_backtest(run, capsys):
    prices("YE", 7, 5, 0.05, 0.15).to_csv("mine.tsv", sep="\t")
    found = run(FILES="mine.tsv")
    assert found["period"] == "year"
    printed = capsys.readouterr().out
    assert "needs 14 returns, and there are 7" in printed
    assert "7 returns are too few for 5 assets" in printed


@pytest.mark.parametrize(
    ("files", "held", "named"),
    [
        (None, [], "the book's own ten stocks"),
        (None, ["sent.csv"], "your upload sent.csv"),
        (["mine.csv"], ["sent.csv"], "your mine.csv"),
    ],
)
def test_every_caption_names_the_data(run, monkeypatch, capsys, files, held, named):
    table = prices("ME", 30, 3, 0.005, 0.03)
    table.to_csv("mine.csv")
    monkeypatch.setattr(upload, "_held", dict.fromkeys(held, table.to_csv().encode()))
    captions = []
    monkeypatch.setattr(bt, "show_table", lambda _, x, *a, **k: captions.append(x))
    monkeypatch.setattr(
        bt, "show_figure", lambda *a, **k: captions.append(k["caption"])
    )
    run(FILES=files, RACED=["Least variance"])
    assert capsys.readouterr().out.startswith(f"Data: {named}.")
    assert len(captions) >= 8
    assert [x for x in captions if not x.endswith(f"Data: {named}.")] == []


def test_a_rule_answers_for_the_periods_in_which_it_had_no_solution(run):
    names = ["AAPL", "JPM", "HD", "KO", "MSFT", "XOM"]
    bm.datasets.stock_prices().loc["2007-03-09":"2009-03-09", names].to_csv("mine.csv")
    found = run(FILES="mine.csv", RACED=["Best Sharpe ratio"])
    assert found["scores"].loc["Best Sharpe ratio", "No solution"] > 0
    assert (found["breaches"]["Promises"] == len(found["race"].returns)).all()
    assert found["breaches"].loc["Best Sharpe ratio", "p-value"] < 0.01


def test_a_price_that_stood_still_for_a_window_does_not_stop_the_race(run):
    table = prices("ME", 60, 3, 0.005, 0.03)
    table.iloc[:35, 0] = table.iloc[35, 0]
    table.to_csv("mine.csv")
    found = run(FILES="mine.csv", RACED=["Least variance"])
    assert found["scores"].loc["Least variance", "No solution"] == 2
    assert found["breaches"].loc["Least variance", "Promises"] == 24


def test_other_settings_on_the_shipped_prices(run):
    found = run(BOUNDS=(0, 0.4), RISK_FREE=0.026, CONFIDENCE=0.999, VAR_LIMIT=0.03)
    assert found["weights"][list(found["chosen"])].to_numpy().min() >= 0
    assert found["weights"]["Robust mean-variance"].between(0, 0.4).all()
    assert found["weights"]["Robust mean-variance"].sum() < 0.99  # the rest is cash
    assert found["market"].risk_free == pytest.approx(0.0005)
    assert found["summary"].loc["Telser", "VaR"] == pytest.approx(0.03)


def test_one_asset_is_refused_with_the_reason(run):
    prices("W", 30, 1, 0.001, 0.02).to_csv("mine.csv")
    with pytest.raises(bm.InputError, match="There is one asset"):
        run(FILES="mine.csv")


def test_a_late_listing_is_left_out_and_a_chosen_rule_is_raced_shrunk(run):
    table = prices("ME", 90, 4, 0.005, 0.03)
    table.iloc[:60, 1] = np.nan
    table.to_csv("mine.csv")
    found = run(FILES="mine.csv", LEAVE_OUT=["$A$"], SHRINK=True, RACED=["Roy"])
    assert found["returns"].shape == (90, 3)
    assert np.ptp(found["market"].mean) < np.ptp(found["returns"].mean())
    assert list(found["breaches"].index) == ["Roy", "Equal weights"]
    assert found["breaches"].loc["Equal weights", "Promises"] == 45


@pytest.fixture
def after_an_upload(run, monkeypatch, capsys):
    """The kernel's names, once a first upload has been analysed and saved."""
    table = prices("ME", 30, 3, 0.005, 0.03).add_prefix("Earlier")
    monkeypatch.setattr(upload, "_held", {"first.csv": table.to_csv().encode()})
    names = run(SAVE_TO="out", RACED=["Least variance"])
    assert "Earlier" in names["page"]
    capsys.readouterr()
    return names


@pytest.mark.parametrize(
    ("content", "settings", "cause"),
    [
        (b"", {}, "second.csv"),
        (b"Date,A,B\n01/02/2024,1,2\n01/03/2024,2,3\n01/04/2024,3,5", {}, "dayfirst"),
        (prices("ME", 30, 1, 0, 0.03).to_csv().encode(), {}, "one asset"),
        (prices("ME", 30, 2, 0, 0.03).to_csv().encode(), {"LEAVE_OUT": ["Z"]}, "'Z'"),
        (prices("ME", 4, 6, 0, 0.03).to_csv().encode(), {}, "6 assets"),
    ],
    ids=["empty", "unclear", "one asset", "unknown name", "too short"],
)
def test_a_file_that_fails_leaves_nothing_of_the_last_to_show_or_save(
    run, after_an_upload, monkeypatch, tmp_path, capsys, content, settings, cause
):
    monkeypatch.setattr(upload, "_held", {"second.csv": content})
    errors, page = run.again(after_an_upload | settings)
    assert isinstance(errors[0], bm.InputError)
    assert cause in str(errors[0])
    for shown in page, capsys.readouterr().out:
        assert "Earlier" not in shown
        assert "first.csv" not in shown
        assert "Out of sample" not in shown
        assert "Implied risk" not in shown
    assert [x.name for x in (tmp_path / "out").iterdir()] == ["run-1"]


def test_the_last_cell_alone_saves_nothing_after_a_failed_upload(
    run, after_an_upload, monkeypatch, tmp_path
):
    monkeypatch.setattr(upload, "_held", {})
    (error,), _ = run.again(after_an_upload, slice(-1, None))
    assert "nothing was saved" in str(error)
    assert [x.name for x in (tmp_path / "out").iterdir()] == ["run-1"]
