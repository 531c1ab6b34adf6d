"""How often the dates fall, and which steps between them are one period long."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from beyond_markowitz.inputs.errors import InputError
from beyond_markowitz.inputs.types import Array, Flags, Integers

Days = NDArray[np.datetime64]

DAY = np.timedelta64(1, "D")
EDGE = 5 * DAY  # from the start or end of a month, within which a date stands for it
_LONGEST_HOLIDAY = 14  # weekdays: a break of three weeks is taken for lost rows


class Frequency(NamedTuple):
    """A period's name, its usual number a year, and its least and most days."""

    name: str
    per_year: float
    shortest: float
    longest: float


TRADING_DAYS = Frequency("daily", 252, 1, 1)
ALL_DAYS = Frequency("daily, with weekends", 365, 1, 1)
_WEEKLY, _MONTHLY = Frequency("weekly", 52, 4, 10), Frequency("monthly", 12, 24, 38)
_LONGER = (
    Frequency("quarterly", 4, 80, 102),
    Frequency("half-yearly", 2, 170, 195),
    Frequency("yearly", 1, 350, 380),
)


def frequency_of(days: Days, values: Array) -> Frequency:
    """The frequency of a table with two or more dates, in order."""
    if np.mean(shut_weekdays(days, TRADING_DAYS) == 0) >= 0.5:
        found = [np.is_busday(days, weekmask=day).sum() for day in ("Sat", "Sun")]
        possible = np.busday_count(days[0], days[-1] + DAY, weekmask="Sat Sun")
        weekends = min(found) > 0 and sum(found) > 0.6 * possible
        every_day = weekends and not resting(days, values).any()
        return ALL_DAYS if every_day else TRADING_DAYS
    steps = np.diff(days).astype(int)
    usual = int(np.quantile(steps, 0.5, method="lower"))
    other = Frequency(f"every {usual} days", 365.25 / usual, 0.75 * usual, 1.25 * usual)
    known = (_WEEKLY, _MONTHLY, *_LONGER, other)
    frequency = next(f for f in known if f.shortest <= usual <= f.longest)
    if np.mean(regular := single_periods(days, frequency, 0)) < 0.5:
        at = int(regular.argmin())
        raise InputError(
            f"The dates keep no regular period: they are {steps.min()} to "
            f"{steps.max()} days apart, as from {days[at]} to {days[at + 1]}. Returns "
            "over unequal periods cannot be compared: keep a row a day, week or month."
        )
    return frequency


def resting(days: Days, values: Array) -> Flags:
    """The assets that lack the weekend's values too often for those to be gaps."""
    given, mondays = ~np.isnan(values), days[np.is_busday(days, weekmask="Mon")]
    monday, sunday, saturday, friday = (
        given[days.searchsorted(wanted)] & np.isin(wanted, days)[:, None]
        for wanted in (mondays - back * DAY for back in range(4))
    )
    weekends = friday & monday
    lacking = (weekends & ~(saturday & sunday)).sum(axis=0)
    never = ~given[~np.is_busday(days)].any(axis=0)
    return never | (lacking > np.maximum(1, weekends.sum(axis=0) / 20))


def strays(days: Days) -> Flags:
    """The weekend dates in months when the market seldom trades at weekends."""

    def near(among: Days) -> Integers:
        return among.searchsorted(days + 28 * DAY) - among.searchsorted(days - 28 * DAY)

    weekend = ~np.is_busday(days)
    rare = near(days[weekend]) < np.maximum(2, near(days) / 12)
    fridays = np.is_busday(days, weekmask="Fri").any()  # else Sunday starts the week
    return weekend & rare & fridays & (near(days) > 3)


def shut_weekdays(days: Days, frequency: Frequency) -> Integers:
    """For how many weekdays of each step a market was shut, if no row is lost."""
    if frequency == TRADING_DAYS:
        return np.busday_count(days[:-1] + DAY, days[1:])
    weeks = np.maximum(0, (np.diff(days).astype(int) - 4) // 7)
    return 5 * weeks * (frequency == _WEEKLY)


def single_periods(days: Days, frequency: Frequency, longest: int | None) -> Flags:
    """Which steps from one date to the next span one period, holidays allowed."""
    shut, steps = shut_weekdays(days, frequency), np.diff(days).astype(int)
    holiday = (shut > 0) & (shut <= (_LONGEST_HOLIDAY if longest is None else longest))
    if longest is None:  # three long breaks in a row are a change of frequency
        third = np.convolve(shut > 1, [1, 1, 1])[1:-1] == 3
        holiday &= np.convolve(third, [1, 1, 1])[1:-1] == 0
    if frequency == TRADING_DAYS:
        return np.asarray(holiday | (shut == 0))
    single = holiday | ((frequency.shortest <= steps) & (steps <= frequency.longest))
    # Yahoo dates a week or a month at its start, and adds the latest day as a last row.
    if frequency == _MONTHLY:
        single[-1] &= days[-1].astype("M8[M]") != days[-2].astype("M8[M]")
    elif frequency == _WEEKLY and np.is_busday(days[-2], weekmask="Mon"):
        single[-1] &= steps[-1] >= 7
    return np.asarray(single)


def month_end(days: Days) -> Days:
    """The last day of each date's month."""
    return (days.astype("M8[M]") + np.timedelta64(1, "M")).astype("M8[D]") - DAY


def whole_months(days: Days) -> Days | None:
    """The months' last days, if each date opens or closes a month of its own."""
    ends, opening = month_end(days), days - days.astype("M8[M]") < EDGE
    edge = opening if opening[:-1].all() else ends - days < EDGE
    moved = np.where(edge, ends, days)  # a last month in progress keeps its date
    return moved if edge[:-1].all() and (moved[1:] > moved[:-1]).all() else None
