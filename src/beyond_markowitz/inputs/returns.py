"""Tables of returns and risk-free rates: what is refused, and what is doubted."""

import numpy as np
import pandas as pd

from beyond_markowitz.inputs.arguments import LARGEST, moderate, too_large
from beyond_markowitz.inputs.dates import (
    aligned_rows,
    days_apart,
    refuse_disorder,
    unrelated,
)
from beyond_markowitz.inputs.errors import InputError, warn
from beyond_markowitz.inputs.labelled import as_pandas, default_names, floats, unique
from beyond_markowitz.inputs.text import listed, percent, period_name
from beyond_markowitz.inputs.types import Array, Flags, Rate, Returns, Vector

# Kenneth French's and CRSP's codes for a missing return, as they stand and over 100.
_CODES = (-99.99, -999.0, -0.9999, -9.99, -66.0, -77.0, -88.0, -99.0)


def returns_table(
    returns: Returns, name: str = "returns", *, history: bool = False
) -> pd.DataFrame:
    """Simple net returns as a table of finite floats, a period a row.

    A ``history`` is to be lived through. It may have NaN where an asset is not listed,
    and no loss of more than everything.
    """
    returns = as_pandas(returns)
    if isinstance(returns, pd.Series):
        returns = returns.to_frame()
    values = floats(name, returns)
    if values.ndim != 2 or values.size == 0:
        raise InputError(
            f"{name} has shape {values.shape}. "
            "Give a table with a row for each period and a column for each asset."
        )
    if isinstance(returns, pd.DataFrame):
        periods, assets = returns.index, unique(name, returns.columns)
    else:
        periods, assets = pd.RangeIndex(len(values)), default_names(values.shape[1])

    def first(faults: Flags) -> str:
        row, column = np.argwhere(faults)[0]
        return (
            f"{name} is {values[row, column]:g} for {listed([assets[column]])} in row "
            f"{period_name(periods[row])}"
        )

    lowest, highest = values.min(), values.max()
    if not -np.inf < lowest <= highest < np.inf:
        if (bad := np.isinf(values) if history else ~np.isfinite(values)).any():
            raise InputError(
                f"{first(bad)}. Drop that row or that asset: nothing is filled in."
            )
        lowest, highest = (f(np.nan_to_num(values)) for f in (np.min, np.max))
    if max(-lowest, highest) > LARGEST:
        raise too_large(name)
    _refuse_covariance(name, values)
    _refuse_prices(name, values, assets)
    if lowest < -0.9998:
        coded = np.isin(values.astype(np.float32), np.array(_CODES, np.float32))
        if history and lowest < -1:
            raise InputError(_lost_all(first(values < -1), coded.any()))
        if coded.any() or lowest < -1:
            warn(_lost_all(first(coded if coded.any() else values < -1), coded.any()))
    return pd.DataFrame(values, index=periods, columns=assets)


def as_columns(returns: Returns | Vector, name: str = "returns") -> Returns:
    """A table, also if one series came as a flat list."""
    if isinstance(returns := as_pandas(returns), pd.Series | pd.DataFrame):
        return returns
    array = floats(name, returns)
    return array[:, None] if array.ndim == 1 else array


def in_time_order(
    returns: Returns | Vector, name: str = "returns", *, history: bool = False
) -> pd.DataFrame:
    """``returns_table``, for one series too, if its dates run forwards."""
    table = returns_table(as_columns(returns, name), name, history=history)
    refuse_disorder(table.index, name)
    return table


def one_series(
    returns: Returns | Vector, name: str = "returns", fewest: int = 2
) -> pd.Series:
    """The returns of one asset, in time order, if they are enough and they vary."""
    rows, columns = (table := in_time_order(returns, name)).shape
    if columns > 1:
        raise InputError(f"{name} has {columns} columns. Give one asset's returns.")
    if rows < fewest:
        raise InputError(f"{name} has {rows} observations. Give at least {fewest}.")
    if (series := table.iloc[:, 0]).std() <= 1e-8 * abs(series.mean()):
        raise InputError(
            f"{name} is constant, so it has no risk. Give returns that vary."
        )
    return series


def on_same_rows(
    name: str, other: Returns | Vector, index: pd.Index, labelled: bool = True
) -> pd.DataFrame:
    """Factors or an index on the rows of the returns: by label, if both have labels."""
    if isinstance(other := as_pandas(other), pd.Series | pd.DataFrame):
        table = pd.DataFrame(other)
        labelled = labelled or set(table.index) == set(index)
    else:
        values = np.atleast_1d(floats(name, other))
        table = pd.DataFrame(values.reshape(len(values), -1))
        table, labelled = table.rename(columns=lambda k: f"factor {k + 1}"), False
    if labelled and not unrelated(table.index, index):
        return aligned_rows(name, table, index, risky=True)
    if len(table) != len(index):
        raise InputError(
            f"{name} has {len(table)} rows and returns has {len(index)}. Give the "
            "same periods, or label both with their dates."
        )
    return table


def _lost_all(where: str, coded: object) -> str:
    if coded:
        return (
            f"{where}, which is a data vendor's code for a missing return. Drop such "
            "rows, or let read_returns read the file."
        )
    return (
        f"{where}, a loss of more than everything. Give simple returns as decimals: "
        "divide percentages by 100."
    )


def _refuse_covariance(name: str, values: Array) -> None:
    rows, columns = values.shape
    square = rows == columns > 1 and (values.diagonal() > 0).all()
    if square and np.allclose(values, values.T, rtol=1e-5, atol=0):
        raise InputError(
            f"{name} is square and symmetric, like a covariance matrix. Pass the "
            "returns themselves, a row a period, or build Market(mean, cov)."
        )


def _refuse_prices(name: str, values: Array, assets: pd.Index) -> None:
    """Row numbers, prices and gross returns are never negative, and large or slow."""
    never_negative = np.fmin.reduce(values, axis=0) >= 0
    if not never_negative.any():
        return
    levels = values[:, never_negative]
    typical = np.nanmedian(levels, axis=0)
    suspect = typical >= 0.5
    if len(levels) >= 30:
        # Penny prices wander as interest rates do, but at a level that no rate holds.
        step = np.abs(np.diff(levels, axis=0)).mean(axis=0)
        suspect |= (typical > 0.1) & (step < 0.5 * levels.std(axis=0))
    if suspect.any():
        raise InputError(
            f"{name} looks like prices or gross returns for "
            f"{listed(assets[never_negative][suspect])}: never negative, and "
            f"typically {percent(typical[suspect][0])} a period. Pass net returns as "
            "decimals, such as prices.pct_change().dropna(). Row numbers belong in "
            "the index, where pd.read_csv(path, index_col=0) puts them."
        )


def rates_for(risk_free: Rate | None, table: pd.DataFrame, start: int = 0) -> Array:
    """The risk-free rate of each row of a table of returns, from row ``start`` on."""
    index, risk_free = table.index, as_pandas(risk_free)
    if risk_free is None:
        return np.zeros(len(index) - start)
    if isinstance(risk_free, pd.Series):
        risk_free = risk_free.to_frame()
    if isinstance(risk_free, pd.DataFrame) and risk_free.shape[1] == 1:
        rates = floats("risk_free", aligned_rows("risk_free", risk_free, index))[:, 0]
    elif (rates := floats("risk_free", risk_free)).ndim == 0:
        rates = np.full(len(index), moderate("risk_free", risk_free))
    elif rates.shape != (len(index),):
        raise InputError(
            f"risk_free has shape {rates.shape}, but returns has {len(index)} rows. "
            "Give one rate, one for each row, or a Series with the same dates."
        )
    rates = rates[start:].copy()
    if not (known := np.isfinite(rates)).all():
        raise InputError(
            f"risk_free has no rate for {(~known).sum()} of the {len(rates)} periods "
            f"needed, first for {period_name(index[start + known.argmin()])}. Give it "
            "the same dates as returns: nothing is filled in."
        )
    if (worst := float(np.abs(rates).max())) >= 1:
        raise InputError(
            f"risk_free reaches {percent(worst)} a period in size. Give the rate per "
            "period as a decimal: divide percentages by 100."
        )
    mean, std = (np.nan_to_num(x) for x in (table.mean(), table.std()))
    doubt_rate(float(rates.mean()), mean, std, index)
    return rates


def doubt_rate(
    rate: float, mean: Array, std: Array, dates: pd.Index | None = None
) -> None:
    """Warn of a rate that dwarfs every mean, and is large for the risk or the dates."""
    if abs(rate) <= 2 * np.abs(mean).max():
        return
    days = None if dates is None else days_apart(dates)
    if abs(rate) > 0.3 * np.median(std) or (days and abs(rate) * 365 > 0.6 * days):
        cause = (
            "a percentage: give it as a decimal, per period"
            if abs(rate) >= 0.25
            else "a yearly rate: divide it by 12 for months, or by 252 for days"
        )
        warn(
            f"risk_free is {rate:.4g}, which is {percent(rate)} a period and far from "
            f"every asset's mean. It looks like {cause}."
        )


def doubt_sample(observations: int, assets: int) -> None:
    """Warn of a sample that is barely long enough to invert its covariance."""
    if observations < 1.5 * assets:
        warn(
            f"returns has only {observations} observations of {assets} assets, so its "
            "covariance is nearly singular and optimal weights will be mostly noise. "
            "Use more rows or fewer assets, or shrink it with ledoit_wolf."
        )
