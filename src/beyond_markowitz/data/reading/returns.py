"""From the files' prices and returns to one table of single-period returns."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from beyond_markowitz.data.reading import periods
from beyond_markowitz.data.reading.options import Options
from beyond_markowitz.data.reading.panel import Panel, check_cells
from beyond_markowitz.data.reading.periods import DAY, TRADING_DAYS, Days, Frequency
from beyond_markowitz.data.reading.report import Notes, counted, place, quoted
from beyond_markowitz.inputs.errors import InputError
from beyond_markowitz.inputs.text import listed, some
from beyond_markowitz.inputs.types import Array, Flags


class Part(NamedTuple):
    """What one file contributes."""

    file: str
    panel: Panel
    frequency: Frequency
    prices: bool
    values: Array  # prices, or simple returns as decimals


def join(parts: list[Part], options: Options, notes: Notes) -> pd.DataFrame:
    """The returns of all the files, a row a period."""
    files = {part.frequency: part.file for part in reversed(parts)}
    if TRADING_DAYS in files:
        files.pop(periods.ALL_DAYS, None)
    frequency, *others = files
    if others:
        found = " and ".join(f"{quoted(file)} is {f.name}" for f, file in files.items())
        raise InputError(f"The files differ in frequency: {found}. Export them alike.")
    offered = dict.fromkeys(asset for part in parts for asset in part.panel.assets)
    assets = options.assets or list(offered)
    days, values, priced = _merge(parts, _calendars(parts, frequency, notes), assets)
    if frequency == TRADING_DAYS:
        days, values = _without_weekends(days, values, priced, notes)
    single = _steps(days, frequency, bool(priced.any()), options, notes)
    returns = np.empty_like(values)
    with np.errstate(all="ignore"):  # the columns of returns are put back below
        np.divide(values[1:], values[:-1], out=returns[1:])
    returns -= 1
    returns[0] = returns[~single] = np.nan
    returns[:, ~priced] = values[:, ~priced]
    for part in parts:  # after a day that only other files have, a return spans two
        if frequency == TRADING_DAYS and not part.prices and len(parts) > 1:
            own = np.isin(days, part.panel.days)
            after = own[1:] & ~own[:-1] & (days[1:] > part.panel.days[0])
            columns = pd.Index(assets).get_indexer(part.panel.assets)
            returns[np.ix_(np.flatnonzero(after) + 1, columns)] = np.nan
    lost = (np.any if options.missing == "drop" else np.all)(np.isnan(returns), axis=1)
    _Losses(days, assets, values, priced).account(returns, lost, single, notes)
    index = pd.DatetimeIndex(np.datetime_as_string(days[~lost]), name="date")
    first = int(lost.argmin())  # if no later row is lost, no copy is needed
    kept = (
        returns.T.compress(~lost, axis=1).T if lost[first:].any() else returns[first:]
    )
    table = pd.DataFrame(kept, index, assets, copy=False)
    table.attrs["periods_per_year"] = frequency.per_year
    return table


def _calendars(parts: list[Part], frequency: Frequency, notes: Notes) -> list[Days]:
    """Each file's dates. Providers stamp the same month on its first or last day."""
    calendars = [part.panel.days for part in parts]
    if frequency.per_year <= 12 and len(parts) > 1:
        months = np.unique(np.concatenate(calendars)).astype("M8[M]")
        moved = [d for d in map(periods.whole_months, calendars) if d is not None]
        if len(np.unique(months)) < len(months) and len(moved) == len(parts):
            text = "The files date a month differently, so each row is taken to close "
            notes.append(("Dates", text + "its month and is dated at the month's end."))
            return moved
    return calendars


def _merge(
    parts: list[Part], calendars: list[Days], assets: list[str]
) -> tuple[Days, Array, Flags]:
    """All values on one calendar. A file may continue an asset, not contradict it."""
    if len(parts) == 1 and parts[0].panel.assets == assets:
        return calendars[0], parts[0].values, np.full(len(assets), parts[0].prices)
    days = np.unique(np.concatenate(calendars))
    check_cells(len(days), len(assets))
    values = np.full((len(days), len(assets)), np.nan, order="F")
    columns = {asset: column for column, asset in enumerate(assets)}
    seen: dict[str, Part] = {}
    for part, calendar in zip(parts, calendars, strict=True):
        slots = days.searchsorted(calendar)
        for own, asset in enumerate(part.panel.assets):
            old, new = values[slots, columns[asset]], part.values[:, own]
            if (first := seen.setdefault(asset, part)).prices != part.prices:
                raise InputError(
                    f"{quoted(asset)} has prices in one of {quoted(first.file)} and "
                    f"{quoted(part.file)} and returns in the other. Keep one."
                )
            for at in np.flatnonzero(np.abs(old - new) > 1e-12 * np.abs(new))[:1]:
                where = place(part.panel.rows[at, own], part.panel.labels[own])
                raise InputError(
                    f"{part.file}: {quoted(asset)} on {calendar[at]} is {new[at]:.12g} "
                    f"in {where}, and {old[at]:.12g} in an earlier file. If they are "
                    "different assets, give the columns or the files different names."
                )
            values[slots, columns[asset]] = np.where(np.isnan(new), old, new)
    return days, values, np.array([seen[asset].prices for asset in assets])


def _without_weekends(
    days: Days, values: Array, priced: Flags, notes: Notes
) -> tuple[Days, Array]:
    """Drop the weekends on which a market was shut: Friday to Monday is one day."""
    shut = ~np.is_busday(days)
    if not shut.any():
        return days, values
    resting = periods.resting(days, values)
    own = days[~np.isnan(values[:, resting]).all(axis=1)]
    stray = periods.strays(days) | np.isin(days, own[periods.strays(own)])
    both = all(np.is_busday(days[~stray], weekmask=day).any() for day in ("Sat", "Sun"))
    if not (both and resting.any()):  # a market may open on one day of the weekend
        shut[shut] = np.isnan(values[shut][:, priced | resting]).any(axis=1)
    if (shut & ~stray).any():
        text = "Some assets rest at weekends, so all are taken from Friday to Monday."
        notes.append(("Dates", text))
    if stray.any():
        text = f"Left out as stray weekend rows: {', '.join(map(str, days[stray]))}."
        notes.append(("Dates", f"{text} The next return runs from the day before."))
    shut |= stray
    kept, growth = values[~shut], pd.DataFrame(1 + values[:, ~priced], days)
    mondays = np.is_busday(days[~shut], weekmask="Mon")
    total, left = 1 + kept[np.ix_(mondays, ~priced)], growth[shut]
    for back in (DAY, 2 * DAY):  # a weekend day that is usually there must be there
        day = left.reindex(days[~shut][mondays] - back).to_numpy()
        usual = 2 * np.isfinite(day).sum(axis=0) >= np.isfinite(total).sum(axis=0)
        usual &= np.isin(days[~shut][mondays] - back, days[~stray]).any()
        usual &= ~resting[~priced]
        total *= np.where(np.isnan(day) & ~usual, 1, day)
    kept[np.ix_(mondays, ~priced)] = total - 1
    return days[~shut], kept


def _steps(
    days: Days, frequency: Frequency, priced: bool, options: Options, notes: Notes
) -> Flags:
    """Which dates are one period after the one before. The holidays are reported."""
    single = periods.single_periods(days, frequency, options.longest_holiday)
    shut = periods.shut_weekdays(days, frequency)
    text = f"{frequency.name.capitalize()}: {frequency.per_year:.3g} a year."
    if len(breaks := np.flatnonzero(single & (shut > 0))):
        holidays = np.busday_offset(days[breaks], 1, roll="backward")
        if frequency != TRADING_DAYS:
            holidays = days[breaks] + 7 * DAY
        text += f" Taken as holidays, since no row has them: {some(holidays)}."
        if shut[at := breaks[shut[breaks].argmax()]] > 1:
            text += (
                f" The return across each is kept. The longest runs from {days[at]} to "
                f"{days[at + 1]}; if rows were lost there, lower longest_holiday=."
            )
    if len(gaps := shut[~single & (shut > 0)]):
        text += (
            f" Breaks of up to {counted(gaps.max(), 'weekday')} are taken as gaps: if "
            f"the exchange was shut, pass longest_holiday={gaps.max()}."
        )
    single = np.concatenate([[True], single])
    if not priced and not single.all():
        # One odd step between returns may be a lost row. Three in a row are no slip.
        for at in np.flatnonzero(~(single[:-2] | single[1:-1] | single[2:]))[:1]:
            raise InputError(
                f"Most of the returns are {frequency.name}, but not those dated "
                f"{some(days[at : at + 3])}. Returns over unequal periods cannot be "
                "compared: keep the rows of one frequency."
            )
        text += f" The step is not one period before {some(days[~single])}: check that "
        text += "the return there covers only one."
    notes.append(("Frequency", text))
    return single


class _Losses:
    """The account of the values that are missing, and of the returns that they cost."""

    def __init__(self, days: Days, assets: list[str], values: Array, priced: Flags):
        self.days, self.assets, self.values, self.priced = days, assets, values, priced
        self.absent = np.isnan(values)
        self.starts = self.absent.argmin(axis=0)
        self.ends = len(days) - 1 - self.absent[::-1].argmin(axis=0)

    def account(self, returns: Array, lost: Flags, single: Flags, notes: Notes) -> None:
        """Note every date that has no return, or refuse if none has one."""
        if lost.all():
            raise self._nothing_left()
        if self.absent.any():
            notes += self._missing()
        priced, rows, left = self.priced.any(), np.arange(len(lost)), lost.copy()
        texts = ["The first date, which has no earlier price."] * bool(priced & lost[0])
        left[0] &= not priced
        outside = (rows < self.starts.max() + priced) | (rows > self.ends.min())
        for cause, applies in {
            "outside the dates that all assets share": outside,
            "not one period after the date before": ~single & priced,
            "at or just after a missing value": lost,
        }.items():
            if len(these := self.days[left & applies]):
                every = ", ".join(map(str, these))
                texts.append(f"{counted(len(these), 'date')} {cause}: {every}.")
            left &= ~applies
        if priced and (lost[1:].any() or self.absent.any()):
            texts += self._growth(returns[~lost])
        notes.append(("Rows lost", " ".join(texts) or "None."))

    def _missing(self) -> Notes:
        days, starts, ends, names = self.days, self.starts, self.ends, self.assets
        holes = self.absent.sum(axis=0) - starts - (len(days) - 1 - ends)
        late = [
            i for i in np.argsort(-starts, kind="stable") if starts[i] > starts.min()
        ]
        early = [i for i in np.argsort(ends, kind="stable") if ends[i] < ends.max()]
        found = {
            "Starting late": [f"{quoted(names[i])} on {days[starts[i]]}" for i in late],
            "Ending early": [f"{quoted(names[i])} on {days[ends[i]]}" for i in early],
            "Values missing, none filled in": [
                f"{holes[i]:,} of {quoted(names[i])} from "
                f"{days[starts[i] + self.absent[starts[i] :, i].argmax()]}"
                for i in np.flatnonzero(holes)
            ],
        }
        return [("Missing", f"{what}: {some(x)}.") for what, x in found.items() if x]

    def _growth(self, kept: Array) -> list[str]:
        """How far the returns that are kept fall short of last price over first."""
        columns = np.flatnonzero(self.priced)
        first = self.values[self.starts[columns], columns]
        last = self.values[self.ends[columns], columns]
        with np.errstate(all="ignore"):
            whole, found = last / first, np.nanprod(1 + kept[:, columns], axis=0)
            off = np.abs(np.log(found / whole))
        short = [
            f"{quoted(self.assets[columns[i]])} by {found[i]:.5g} "
            f"against {whole[i]:.5g}"
            for i in np.argsort(-off, kind="stable")
            if off[i] > 1e-9
        ]
        text = "So the returns kept miss the last price over the first:"
        return [f"{text} they multiply {some(short)}."] if short else []

    def _nothing_left(self) -> InputError:
        names, starts, ends = self.assets, self.days[self.starts], self.days[self.ends]
        last, first = int(starts.argmax()), int(ends.argmin())
        sparse = [names[i] for i in np.argsort(-self.absent.sum(axis=0))[:2]]
        cause = f"the values of {listed(sparse)} are too few, or fall on other dates"
        if starts[last] >= ends[first] and last != first:
            cause = f"{quoted(names[first])} ends on {ends[first]} and "
            cause += f"{quoted(names[last])} starts on {starts[last]}"
        return InputError(
            f"No period has a return for every asset: {cause}. Choose fewer with "
            "assets=, export them for the same dates, or pass missing='keep'."
        )
