"""Dates as people write them, and whether the day or the month comes first."""

import calendar
import datetime
import re
import unicodedata
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from beyond_markowitz.data.reading.options import Options
from beyond_markowitz.data.reading.periods import Days as Days
from beyond_markowitz.data.reading.report import Notes
from beyond_markowitz.data.reading.words import CELLS, word
from beyond_markowitz.data.reading.zones import trading_days
from beyond_markowitz.inputs.errors import InputError

_MONTHS = [tuple(map(word, starts.split())) for starts in CELLS["months"]]
_TIME = re.compile(
    r"(?:T|,? +)(\d\d?):(\d\d)(?::\d\d(?:[.,]\d+)?)? ?(?P<noon>[AaPp][Mm])?"
    r" ?(?P<zone>Z|[A-Z]{3,4})?(?: ?(?P<sign>[-+])(?P<h>\d\d):?(?P<m>\d\d)?)?$"
)
_FILLER = re.compile(
    r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? |(?<=\d)(?:st|nd|rd|th)\b| de(?= )"
)
_PLAIN = re.compile(r"(?:1[789]|2[01])\d\d-\d\d-\d\d", re.ASCII)
BARE = re.compile(r"(\d+)(?:[.,](\d+))?")  # such a date could as well be a number
_THREE = re.compile(
    r"(\d{1,4})(?:[-/年년]|\. ?) ?(\d\d?)(?:[-/月월]|\. ?) ?(\d{1,4})[.日일]?"
)
_YEAR_MONTH = re.compile(r"(?P<y>\d{4})[-/m:年](?P<m>\d\d?)月?")
_MONTH_YEAR = re.compile(r"(?P<m>\d\d?)[-/](?P<y>\d{4})")
_QUARTER = re.compile(r"(\d{4})[- :]?q([1-4])|q([1-4])[- /]?(\d{4})")
_NAMED = re.compile(r"(?:(\d+)[-/. ]*)?([^\W\d_]{3,12})[-/. ]*(\d+)(?:[-/, ]+(\d+))?")
_YEAR_NAME = re.compile(r"^(\d{4})[- ]([^\W\d_]+)$")
_YEARS = range(1700, 2200)

_EITHER = "day or month first"
_SERIAL = "spreadsheet serial numbers"
_MONTH = "months, dated at their ends"


class Written(NamedTuple):
    """A date's parts as written. A day of ``None`` is the month's last."""

    form: str
    year: int
    month: int
    day: int | None
    hour: float = np.nan  # unless there is none, or it is plainly the exchange's own
    offset: float = np.nan  # hours ahead of UTC


def parts(cell: str) -> Written | None:
    """The parts of a cell that has the shape of a date, which may not exist."""
    if len(cell) > 60:
        return None
    text = unicodedata.normalize("NFKC", cell).strip(" '")
    if time := _TIME.search(text):
        text = text[: time.start()]
    bare = BARE.fullmatch(text)
    found = _from_digits(*bare.groups("")) if bare else _from_text(text.lower())
    if not found or not time or time["noon"]:
        return found
    offset = 0.0 if time["zone"] else np.nan
    if time["sign"]:
        offset = float(f"{time['sign']}1") * (int(time["h"]) + int(time["m"] or 0) / 60)
    elif time["zone"] not in (None, "Z", "UTC", "GMT"):
        return found
    return Written(*found[:4], int(time[1]) + int(time[2]) / 60, offset)


def _from_digits(digits: str, fraction: str) -> Written | None:
    number, size, year = int(digits), len(digits), int(digits[:4])
    if size == 5:
        day = datetime.date(1899, 12, 30) + datetime.timedelta(number)
        hour = round(24 * float(f"0.{fraction}"), 2) or np.nan
        return Written(_SERIAL, day.year, day.month, day.day, hour)
    if fraction.strip("0"):  # Shiller's 2020.06; a spreadsheet shortens 2020.10
        month = int(fraction.ljust(2, "0"))
        dated = size == 4 and year in _YEARS and len(fraction) < 3 and month <= 12
        return Written(_MONTH, year, month, None) if dated else None
    if size == 8 and year in _YEARS:
        return Written("year first", year, int(digits[4:6]), int(digits[6:]))
    if size in (4, 6) and year in _YEARS:
        form = _MONTH if size == 6 else "years, dated at their ends"
        return Written(form, year, int(digits[4:] or 12), None)
    if size in (9, 10, 12, 13):
        days, rest = divmod(number // (1000 if size > 10 else 1), 86400)
        day = datetime.date(1970, 1, 1) + datetime.timedelta(days)
        return Written("Unix times", day.year, day.month, day.day, rest / 3600, 0)
    return None


def _from_text(text: str) -> Written | None:
    text = _FILLER.sub("", text)
    if found := _THREE.fullmatch(text):
        first, second, third = map(int, found.groups())
        if len(found[1]) == 4:
            return Written("year first", first, second, third)
        return Written(_EITHER, third, first, second)
    if found := _YEAR_MONTH.fullmatch(text) or _MONTH_YEAR.fullmatch(text):
        return Written(_MONTH, int(found["y"]), int(found["m"]), None)
    if found := _QUARTER.fullmatch(text):
        year, quarter = int(found[1] or found[4]), int(found[2] or found[3])
        return Written("quarters, dated at their ends", year, 3 * quarter, None)
    if not (found := _NAMED.fullmatch(_YEAR_NAME.sub(r"\2 \1", text))):
        return None
    name = word(found[2])
    month = next((n for n, each in enumerate(_MONTHS, 1) if name.startswith(each)), 0)
    numbers = [int(each) for each in (found[1], found[3], found[4]) if each]
    if not month or len(numbers) > 2:
        return None
    if len(numbers) == 1:
        return Written(_MONTH, numbers[0], month, None)
    day, year = numbers[::-1] if numbers[0] > 99 else numbers
    return Written("with the month's name", year, month, day)


def _calendar(written: list[Written], dayfirst: bool) -> Days:
    """The days, with NaT for those that do not exist."""
    days, latest = [], datetime.date.today().year
    for form, year, month, day, _, _ in written:
        if dayfirst and form == _EITHER and day is not None:
            month, day = day, month
        if year < 100:  # the latest such year that is not in the future
            year = latest - (latest - year) % 100
        last = 0
        if year in _YEARS and 1 <= month <= 12:
            last = calendar.monthrange(year, month)[1]
        day = last if day is None else day
        days.append(f"{year}-{month:02}-{day:02}" if 1 <= day <= last else "NaT")
    return np.array(days, "M8[D]")


def read(
    cells: Sequence[str],
    cite: Callable[[int], str],
    from_1904: bool,
    options: Options,
    notes: Notes,
) -> Days:
    """The distinct cells of a date column, in the file's order, as trading days."""
    if all(map(_PLAIN.fullmatch, cells)):
        with suppress(ValueError):  # NumPy is quick, but does not say which is faulty
            days = np.array(cells, "M8[D]")
            notes.append(("Dates", "Read as year first."))
            return days
    written = [parts(cell) or Written("", 0, 0, 0) for cell in cells]
    forms, dayfirst = np.array([each.form for each in written]), options.dayfirst
    if dayfirst is None:
        dayfirst = _EITHER in forms and _day_comes_first(written, cite)
    order = "day first" if dayfirst else "month first"
    days = _calendar(written, dayfirst)
    for at in np.flatnonzero(np.isnat(days))[:1]:
        how = f" with the {order}. Change dayfirst=" if forms[at] == _EITHER else ""
        raise InputError(f"{cite(at)} is not a date{how}. Write it as 2024-01-31.")
    days[forms == _SERIAL] += np.timedelta64(1462 * from_1904, "D")
    _check_order(written, days, cite)
    said = " and ".join(order if f == _EITHER else f for f in dict.fromkeys(forms))
    notes.append(("Dates", f"Read as {said}."))
    hours, offsets = np.array([each[4:] for each in written], float).T
    return trading_days(days, hours, offsets, options.timezone, notes)


def _day_comes_first(written: list[Written], cite: Callable[[int], str]) -> bool:
    open_ = [(i, each) for i, each in enumerate(written) if each.form == _EITHER]
    by_day = [i for i, each in open_ if each.month > 12 >= (each.day or 0)]
    by_month = [i for i, each in open_ if (each.day or 0) > 12 >= each.month]
    if by_day and by_month:
        raise InputError(
            f"{cite(by_day[0])} has the day first, and {cite(by_month[0])} has the "
            "month first. Write all dates alike, best as 2024-01-31."
        )
    differing = [i for i, each in open_ if 12 >= each.month != each.day]
    if by_day or by_month or not differing:
        return bool(by_day)
    # The same day of every month for years is not twelve days of one month a year.
    firsts, seconds = {e.month for _, e in open_}, {e.day for _, e in open_}
    if {len(firsts), len(seconds)} == {1, 12} and len(open_) > 12:
        return len(firsts) == 1
    raise InputError(
        f"The dates read either way: {cite(differing[0])} may have the day or the "
        "month first, and no other date settles it. Pass dayfirst=True or "
        "dayfirst=False."
    )


def _in_order(days: Days) -> bool:
    """Whether the days run one way, forwards or backwards."""
    return bool((days[1:] >= days[:-1]).all() or (days[1:] <= days[:-1]).all())


def _check_order(
    written: list[Written], days: Days, cite: Callable[[int], str]
) -> None:
    """Refuse the readings that the order of the rows gives cause to doubt."""
    forms = [each.form for each in written]
    if len(set(forms)) > 1 and not _in_order(days):
        other = next(i for i, form in enumerate(forms) if form != forms[0])
        raise InputError(
            f"{cite(other)} is written differently from {cite(0)}, and the dates are "
            "out of order: a spreadsheet may have swapped days and months in some "
            "rows. Export the dates again, all as 2024-01-31."
        )
    if _EITHER in forms and not _in_order(days):
        texts = [f"{d:%Y-%d-%m}" if d.day <= 12 else str(d) for d in days.tolist()]
        if _in_order(swapped := np.array(texts, "M8[D]")):
            raise InputError(
                f"The dates are out of order, but would be in order if those such as "
                f"{cite(int((swapped != days).argmax()))} had the day and the month "
                "swapped. Check dayfirst=, or if a spreadsheet swapped some rows, "
                "export the dates again as 2024-01-31."
            )
    if all(each.form == _EITHER and each.year <= 31 for each in written):
        turned = [Written("", each.month, each.day or 0, each.year) for each in written]
        if np.multiply(2, np.ptp(_calendar(turned, False))) < np.ptp(days):
            text = "may have the year first or last. Write the years with four digits."
            raise InputError(f"{cite(0)} {text}")
