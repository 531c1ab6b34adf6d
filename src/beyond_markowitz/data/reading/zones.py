"""The trading day of a stamp that has a time.

Providers stamp a day at its local midnight. East of Greenwich that is the evening
before in UTC, which looks like a close in the west. The calendar tells them apart.
"""

import numpy as np
import pandas as pd

from beyond_markowitz.data.reading.periods import DAY, Days, month_end
from beyond_markowitz.data.reading.report import Notes
from beyond_markowitz.inputs.errors import InputError
from beyond_markowitz.inputs.types import Array

_MIDNIGHTS = [*range(10, 24), 18.5]  # in UTC, from Auckland to London; Mumbai's
_LOCAL_CLOSES, _NEW_YORK_CLOSES, _AFTER_ALL_CLOSES = (15, 16, 17), (20, 21), 22


def trading_days(
    days: Days, hours: Array, offsets: Array, zone: str | None, notes: Notes
) -> Days:
    """The days of stamps with these hours and offsets, each NaN if not written."""
    if zone is not None:
        timed, found = ~np.isnan(hours), days.copy()
        minutes = np.round(60 * (hours - np.nan_to_num(offsets))[timed]).astype("m8[m]")
        stamps = pd.DatetimeIndex(days[timed] + minutes, tz="UTC").tz_convert(zone)
        found[timed] = stamps.tz_localize(None).to_numpy().astype("M8[D]")
        notes.append(("Dates", f"Times are converted to the time zone {zone}."))
        return found
    hours, late = np.where(offsets > 0, np.nan, hours), np.zeros(len(days), bool)
    for hour in np.intersect1d(hours, _MIDNIGHTS):
        own, near = hours == hour, np.abs(hours - hour) <= 1  # summer time moves it
        judged = own if own.sum() >= 20 else near
        summer, winter = (set(days[near & (hours == h)]) for h in _NEW_YORK_CLOSES)
        closes = bool(summer and winter) and summer.isdisjoint(winter)
        zoned = not np.isnan(offsets[own]).any()
        if _are_eves(np.unique(days[judged]), hour, zoned, closes):
            late |= own
    if late.any():
        text = (
            "The times look like midnight in a time zone to the east, written in UTC, "
            "so each belongs to the next day. If not, pass timezone='UTC'."
        )
        notes.append(("Dates", text))
    return days + late * DAY


def _are_eves(days: Days, hour: float, zoned: bool, closes: bool) -> bool:
    """Whether the days after these are likelier to be the ones that were meant."""
    weekdays = np.bincount(pd.DatetimeIndex(days).day_of_week, minlength=7)
    thursday, friday, saturday, sunday = weekdays[3:]
    if len(days) > 1 and np.median(np.diff(days)) >= 24 * DAY:
        if np.mean(month_end(days) == days + DAY) > 0.7:
            return True
        if np.mean(month_end(days) == days) > 0.7 and saturday + sunday:
            if not zoned and hour in _LOCAL_CLOSES:
                raise InputError(
                    f"The stamps, such as {days[0]} {hour:.0f}:00, have no time zone. "
                    "They may close a month, or be the start of the next in Asia, "
                    "written in UTC. Pass timezone='UTC' to take the dates as written, "
                    "or the exchange's, such as timezone='Asia/Tokyo'."
                )
            return not closes
    if sunday > 4 * (friday + saturday) or saturday > 4 * (thursday + friday):
        return True  # the week starts a day early; it does so on Sundays in the Gulf
    weekly = thursday > max(1, 0.7 * len(days))
    return not friday and bool(weekly or hour >= _AFTER_ALL_CLOSES)
