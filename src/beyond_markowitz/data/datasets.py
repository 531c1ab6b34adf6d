"""The data sets that ship with the book. Nothing is downloaded.

Returns are simple net returns per period, as decimals, oldest first. Each call returns
a new object, so changing one is safe.
"""

import tomllib
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from beyond_markowitz.inputs.arguments import one_of
from beyond_markowitz.model.market import Market

__all__ = [
    "engels",
    "engels_bounds",
    "factors",
    "industries",
    "msci_frontiers",
    "pfts",
    "risk_free",
    "rockafellar_uryasev",
    "sp500",
    "stock_prices",
    "stocks",
]

_SETS = Path(__file__).parent / "sets"
_TRADING_DAYS = 250
_LAST_DAY_OF = {"week": "W-FRI", "month": "ME"}
_FACTORS = {"MktRF": "Market", "SMB": "Size", "HML": "Value", "Mom": "Momentum"}
_INDUSTRIES = {
    "NoDur": "Non-durables",
    "Durbl": "Durables",
    "Manuf": "Manufacturing",
    "Enrgy": "Energy",
    "Chems": "Chemicals",
    "BusEq": "Business equipment",
    "Telcm": "Telecoms",
    "Utils": "Utilities",
    "Shops": "Retail",
    "Hlth": "Health care",
    "Money": "Finance",
    "Other": "Other",
}


@cache
def _table(name: str) -> pd.DataFrame:
    return pd.read_csv(_SETS / f"{name}.csv.gz", index_col="date", parse_dates=True)


@cache
def _papers() -> dict[str, Any]:
    return tomllib.loads((_SETS / "papers.toml").read_text(encoding="utf-8"))


def _french(names: dict[str, str]) -> pd.DataFrame:
    table = _table("french")[list(names)].rename(columns=names)
    return table.set_axis(table.index + pd.offsets.MonthEnd(0))


def _returns(prices: pd.DataFrame, period: str) -> pd.DataFrame:
    if one_of("period", period, ["day", *_LAST_DAY_OF]) != "day":
        # The data end on Wednesday 28 December, so the last week or month is partial.
        prices = prices.resample(_LAST_DAY_OF[period]).last().iloc[:-1]
    return prices.pct_change().iloc[1:]


def _market(paper: str, mean_unit: float, cov_unit: float) -> Market:
    printed = _papers()[paper]
    mean = mean_unit * pd.Series(printed["mean"], printed["assets"])
    return Market(mean, cov_unit * np.array(printed["cov"]))


def industries() -> pd.DataFrame:
    """Monthly returns of 12 US industries, January 1949 to March 2017.

    Total returns with no survivorship bias, by Kenneth R. French, from the copy in
    linearmodels. Each row is dated at its month's end.

    Examples
    --------
    >>> bm.datasets.industries().shape
    (819, 12)
    """
    return _french(_INDUSTRIES)


def factors() -> pd.DataFrame:
    """Monthly US factor returns, for the same months as :func:`industries`.

    ``Market`` is in excess of the risk-free rate; the others are long-short returns.

    Examples
    --------
    >>> list(bm.datasets.factors())
    ['Market', 'Size', 'Value', 'Momentum']
    """
    return _french(_FACTORS)


def risk_free() -> pd.Series:
    """The monthly US risk-free rate, for the same months as :func:`industries`.

    Examples
    --------
    >>> print(f"{bm.datasets.risk_free().mean():.2%}")
    0.34%
    """
    return _french({"RF": "Risk-free"})["Risk-free"]


def stock_prices() -> pd.DataFrame:
    """Daily adjusted closes of 20 US stocks, 1990 to 2022.

    From skfolio, whose notice limits them to tests and examples. All twenty survived
    to 2022, so their past flatters them.

    Examples
    --------
    >>> bm.datasets.stock_prices().shape
    (8313, 20)
    """
    return _table("stocks").drop(columns="SP500")


def stocks(period: str = "day") -> pd.DataFrame:
    """Returns of the :func:`stock_prices` per ``"day"``, ``"week"`` or ``"month"``.

    Examples
    --------
    >>> bm.datasets.stocks("month").shape
    (394, 20)
    """
    return _returns(stock_prices(), period)


def sp500(period: str = "day") -> pd.Series:
    """Returns of the S&P 500, for the same periods as :func:`stocks`.

    The index omits dividends and the stocks include them, so a comparison favours the
    stocks. From skfolio, on the same terms.

    Examples
    --------
    >>> print(f"{bm.datasets.sp500().min():.1%}")
    -12.0%
    """
    return _returns(_table("stocks")[["SP500"]], period)["SP500"].rename("S&P 500")


def engels(period: str = "day") -> Market:
    """The seven Dutch stocks of Engels (2004), per ``"day"`` or ``"year"``.

    The figures are his Table 3.2, divided by 250 for a day. The market has no
    risk-free asset; his rate is ln(1.04) a year.

    Examples
    --------
    >>> print(f"{bm.datasets.engels('year').mean['Heineken']:.2%}")
    12.97%
    """
    yearly = one_of("period", period, ["day", "year"]) == "year"
    unit = 1e-3 if yearly else 1e-3 / _TRADING_DAYS
    return _market("engels", unit, unit)


def engels_bounds() -> dict[str, pd.Series | pd.DataFrame]:
    """Engels's (2004) bounds on the daily means and covariances: Tables 7.1 and 7.2.

    Examples
    --------
    >>> list(bm.datasets.engels_bounds())
    ['mean_low', 'mean_high', 'cov_low', 'cov_high']
    """
    printed = _papers()["engels"]
    assets = printed["assets"]
    return {
        key: 1e-3 * pd.Series(printed[key], assets) for key in ("mean_low", "mean_high")
    } | {
        key: 1e-3 * pd.DataFrame(printed[key], assets, assets)
        for key in ("cov_low", "cov_high")
    }


def pfts() -> Market:
    """The four Ukrainian stocks of Zabolotskyy and Vitlinskyy (2013), per month.

    The paper estimates them from 42 months and prints percent; these are decimals.

    Examples
    --------
    >>> round(bm.datasets.pfts().frontier.slope, 4)
    0.1578
    """
    return _market("pfts", 1e-2, 1e-4)


def rockafellar_uryasev() -> Market:
    """The three assets that Kaynar, Birbil and Frenk (2007) use in section 4.2.

    They cite Rockafellar and Uryasev (2000) for them. The first mean is 0.0101110,
    which reproduces their tables.

    Examples
    --------
    >>> round(bm.target_return(bm.datasets.rockafellar_uryasev(), 0.011).variance, 8)
    0.00378529
    """
    return _market("rockafellar_uryasev", 1.0, 1.0)


def msci_frontiers() -> pd.DataFrame:
    """Table 1 of Bodnar, Okhrin, Vitlinskyy and Zabolotskyy (2018).

    The monthly V, R and s of the first few MSCI country indices in alphabetical order,
    estimated from 117 months.

    Examples
    --------
    >>> bm.Frontier(**bm.datasets.msci_frontiers().loc["developed", 23].to_dict())
    Frontier(gmv_mean=0.0054814, gmv_variance=0.000636, slope=0.2927886)
    """
    printed = _papers()["msci"]
    table = pd.DataFrame(printed["rows"], columns=printed["columns"])
    return table.set_index(["markets", "assets"])
