"""What the reader's tests share: the sample files, and the returns that they hold."""

from pathlib import Path

import numpy as np
import pandas as pd

import beyond_markowitz as bm

SAMPLES = Path(__file__).parents[1] / "data" / "samples"
CLEAN = (SAMPLES / "clean.csv").read_text()

DAYS = ["2024-01-11", "2024-01-12", "2024-01-16", "2024-01-17"]
GROWTH = {
    "ACME": [1275.5 / 1250, 1262.25 / 1275.5, 1240.1 / 1262.25, 1281.75 / 1240.1],
    "BOLT": [49.2 / 50, 49.85 / 49.2, 51.05 / 49.85, 50.4 / 51.05],
}
EXPECTED = pd.DataFrame(GROWTH, pd.to_datetime(DAYS)) - 1

RETURNS = """\
Date,ACME,BOLT
2023-11-30,0.0145,-0.0233
2023-12-31,-0.0067,0.0408
2024-01-31,0.0290,0.0051
2024-02-29,-0.0112,-0.0376
"""
MONTHLY = pd.DataFrame(
    {
        "ACME": [0.0145, -0.0067, 0.029, -0.0112],
        "BOLT": [-0.0233, 0.0408, 0.0051, -0.0376],
    },
    pd.date_range("2023-11-30", periods=4, freq="ME"),
)


def read(content, name="table.csv", **options):
    content = content.encode() if isinstance(content, str) else content
    return bm.read_returns({name: content}, quiet=True, **options)


def said(returns, topic):
    return dict(returns.attrs["report"])[topic]


def dates(returns):
    return list(returns.index.strftime("%Y-%m-%d"))


def assert_same(found, expected):
    assert list(found.columns) == list(expected.columns)
    assert dates(found) == dates(expected)
    np.testing.assert_allclose(found, expected, rtol=0, atol=1e-14)


def table(days, **columns):
    """CSV text with these dates, given in one string, and these columns."""
    return pd.DataFrame(columns, pd.Index(days.split(), name="Date")).to_csv()
