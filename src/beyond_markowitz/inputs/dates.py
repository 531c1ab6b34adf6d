"""The dates on a table's rows: their order, their spacing, and matching two sets."""

import warnings
from collections.abc import Iterator

import numpy as np
import pandas as pd

from beyond_markowitz.inputs.errors import InputError, warn
from beyond_markowitz.inputs.labelled import by_position, floats
from beyond_markowitz.inputs.text import listed, period_name

_DIGITS = {4: "%Y", 6: "%Y%m", 8: "%Y%m%d"}
_FORMATS = ("ISO8601", "%b-%y", "%b %y", "%YM%m", "%Y.%m", "mixed")
_LONG_WEEKEND = pd.Timedelta(days=5)  # from the Thursday before Easter to the Tuesday


def _readings(index: pd.Index) -> Iterator[pd.DatetimeIndex]:
    """Each way to read the labels as dates, on their own zone's clock."""
    if isinstance(index, pd.PeriodIndex):
        index = index.to_timestamp(how="end").normalize()
    if isinstance(index, pd.DatetimeIndex):
        yield index.tz_localize(None)
    elif len(index) and index.nlevels == 1 and str(index[0]) != "0":
        text = index.astype(str).str.replace(
            r"(?<=:\d\d)(Z|[+-]\d\d:?\d\d)$", "", regex=True
        )
        formats: tuple[str, ...] = _FORMATS
        if text.str.isdigit().all():
            formats = (_DIGITS[len(text[0])],) if len(text[0]) in _DIGITS else ()
        for format in formats:
            for dayfirst in (False, True)[: 1 + (format == "mixed")]:
                try:
                    with warnings.catch_warnings(action="ignore"):
                        read = pd.to_datetime(text, format=format, dayfirst=dayfirst)
                except ValueError:
                    continue
                if read.min().year >= 1700 and read.max().year <= 2200:
                    yield read.tz_localize(None)


def refuse_disorder(index: pd.Index, name: str = "returns") -> None:
    """With dates out of order, the rows above a period would not be its past."""
    row = None
    for dates in _readings(index):
        if (later := dates[1:] > dates[:-1]).all():
            return
        row = max(row or 0, int(later.argmin()))
    if row is not None:
        raise InputError(
            f"{name} is not in time order: {period_name(index[row + 1])} follows "
            f"{period_name(index[row])}. Give each date once, oldest first, as "
            f"{name}.sort_index() does once pd.to_datetime has made the labels dates."
        )


def _dates(index: pd.Index) -> pd.DatetimeIndex | None:
    """The labels as dates: the first reading that is in order, if one is."""
    first = None
    for dates in _readings(index):
        if dates.is_monotonic_increasing or dates.is_monotonic_decreasing:
            return dates
        first = dates if first is None else first
    return first


def days_apart(index: pd.Index) -> float | None:
    """The usual number of days from one row to the next, if the rows have dates."""
    if (dates := _dates(index)) is None or len(dates := dates.unique()) < 2:
        return None
    return float(dates.sort_values().diff().median() / pd.Timedelta(days=1))


def unrelated(labels: pd.Index, others: pd.Index) -> bool:
    """Whether one table counts its rows and the other has dates or names."""
    return any(
        by_position(one, other) and (other.dtype.kind not in "iu" or days_apart(other))
        for one, other in ((labels, others), (others, labels))
    )


def aligned_rows(
    name: str, table: pd.DataFrame, index: pd.Index, *, risky: bool = False
) -> pd.DataFrame:
    """Returns or rates on the rows of ``index``, with NaN where the table has none.

    If they are ``risky``, a day that falls between two rows is missed, with a warning.
    """
    if table.index.dtype == index.dtype and table.index.equals(index):
        return table
    labels, wanted = _keys(name, table.index, index)
    if not labels.is_unique:
        twice = period_name(table.index[labels.duplicated()][0])
        raise InputError(f"{name} has two rows for {twice}. Give each period once.")
    if not wanted.isin(labels).any():
        raise InputError(
            f"{name} and returns have no period in common: their first rows are "
            f"{listed(map(period_name, [*table.index[:1], index[0]]))}. Label both "
            "with the same dates."
        )
    table = table.set_axis(labels)
    if isinstance(wanted, pd.DatetimeIndex) and 0.9 < (days_apart(wanted) or 0) < 4:
        table = _over_weekends(name, table.dropna(how="all"), wanted.unique())
        inside = (table.index > wanted.min()) & (table.index < wanted.max())
        if risky and len(missed := table.index[inside].difference(wanted)):
            warn(
                f"{name} has days that returns lacks, first {period_name(missed[0])}. "
                "They are left out. If the assets' market was shut, join the prices "
                "first, as read_returns does, so that both returns span those days."
            )
    return table.reindex(wanted).set_axis(index)


def _keys(name: str, labels: pd.Index, index: pd.Index) -> tuple[pd.Index, pd.Index]:
    """What two rows must share to match: their label, their day, or their period."""
    if not ((theirs := days_apart(labels)) and (ours := days_apart(index))):
        return labels, index
    if not 0.6 < theirs / ours < 1 / 0.6:
        raise InputError(
            f"The rows of {name} are {theirs:.3g} days apart and those of returns "
            f"{ours:.3g}, so they cover different periods. Compound the shorter "
            'ones first, as (1 + daily).resample("ME").prod() - 1 does for months.'
        )
    given, wanted = (pd.DatetimeIndex(_dates(x)) for x in (labels, index))
    if ours > 0.9:
        given, wanted = given.normalize(), wanted.normalize()
    if not (4 <= ours <= 10 or ours >= 28) or wanted.isin(given).all():
        return given, wanted
    periods = _periods(name, labels, ours), _periods("returns", index, ours)
    return periods if periods[1].nunique() == wanted.nunique() else (given, wanted)


def _periods(name: str, labels: pd.Index, days: float) -> pd.Index:
    """Each row's week, or else the last month of its month, quarter or year."""
    dates = pd.DatetimeIndex(_dates(labels))
    if days <= 10:  # some providers start a week on Sunday, where pandas ends it
        periods, inner = dates.to_period("W"), dates.day_of_week.isin([1, 2, 3, 6])
    else:
        periods, inner = dates.to_period("M"), (dates.day > 7) & (dates.day < 24)
        months = round(days / 30.4)
        if (((dates.month - 1) % months == 0) & (dates.day <= 7)).all():
            periods += months - 1
    if inner.mean() > 0.5 and not isinstance(labels, pd.PeriodIndex):
        warn(
            f"{name} has dates such as {period_name(dates[inner][0])}, which are taken "
            "for their calendar month, or their week from Monday to Sunday. If that is "
            "not what the rows cover, date both tables alike."
        )
    return periods


def _over_weekends(
    name: str, table: pd.DataFrame, days: pd.DatetimeIndex
) -> pd.DataFrame:
    """Returns of every day, compounded over the weekends and holidays of ``days``."""
    if days.day_of_week.max() > 4 or not (table.index.day_of_week > 4).any():
        return table
    starts = (days := days.sort_values()).to_series().shift()
    starts = starts.where(days - starts <= _LONG_WEEKEND, days - pd.offsets.BDay())
    following = days.searchsorted(table.index).clip(max=len(days) - 1)
    spanned = (table.index > starts.array[following]) & (table.index <= days[-1])
    growth = np.ones((len(days), table.shape[1]))
    np.multiply.at(growth, following[spanned], 1 + floats(name, table[spanned]))
    return pd.DataFrame(growth - 1, days, table.columns)[days.isin(table.index)]
