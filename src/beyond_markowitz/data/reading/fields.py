"""Which columns hold which assets, and which of an asset's fields gives its returns."""

import re

import numpy as np
import pandas as pd

from beyond_markowitz.data.reading import dates, words
from beyond_markowitz.data.reading.cells import FLOATED_CODE, Cells
from beyond_markowitz.data.reading.header import UNITS
from beyond_markowitz.data.reading.options import Options
from beyond_markowitz.data.reading.panel import Panel, arrange, tidied
from beyond_markowitz.data.reading.report import Notes, quoted
from beyond_markowitz.data.reading.words import HINTS, NAMES, is_a, role, word
from beyond_markowitz.inputs.errors import InputError
from beyond_markowitz.inputs.text import listed
from beyond_markowitz.inputs.types import Integers

_SUFFIX = re.compile(r"(?<=.)\.(?:csv|tsv|txt|xls[xm]?|ods|dat)$", re.I)
_LONG_RUN = 20  # rows
_Layout = tuple[str, list[str], list[int]]  # its name, the assets and their columns


def _mostly_fields(names: list[str]) -> bool:
    """LOW, NAV and RET are tickers too, so one such name among many proves nothing."""
    found = {*map(word, names)}
    lone_low = "low" in found and "high" not in found
    return 2 * (sum(bool(role(name)) for name in names) - lone_low) > len(names)


class Fields:
    """A table's assets and their columns: one each, or one for all in a long table."""

    def __init__(self, cells: Cells, file: str, options: Options, notes: Notes) -> None:
        self.cells, self.names, self.options = cells, cells.names, options
        self.stem = words.clean_name(_SUFFIX.sub("", file.rpartition("/")[2]))
        self.days = cells.days(cells.date, options, notes)
        numeric = [c for c in range(len(self.names)) if cells.is_numeric(c)]
        self.ticker = None if cells.header.owners else self._ticker_column(numeric)
        numeric = [c for c in numeric if c != self.ticker and not self._is_counter(c)]
        if not numeric:
            raise InputError(
                "No column beside the dates holds numbers. Check the file; a workbook "
                "of formulas must have been saved by a spreadsheet program."
            )
        self.owners: Integers | None = None  # the asset of each row of a long table
        self.field = ""
        if self.ticker is None:
            self._check_one_calendar()
            self.layout, self.assets, self.columns = self._wide(numeric)
        else:
            self.layout, self.assets, self.columns = self._long(numeric, self.ticker)

    def _wide(self, numeric: list[int]) -> _Layout:
        names, owners = self.names, self.cells.header.owners
        if owners:  # yfinance may give an adjusted close for only some assets
            groups: dict[str, list[int]] = {}
            for column in numeric:
                groups.setdefault(owners[column], []).append(column)
            chosen = [c for own in groups.values() for c in self._best(own, sure=True)]
            if chosen:
                assets = [owners[column] for column in chosen]
                return "A header of fields by asset.", assets, chosen
        elif not self.options.field and (first := self._first_names(numeric)):
            return "Blocks: the first of each name.", [*first], [*first.values()]
        chosen = self._best(numeric, sure=False)
        if len(chosen) == 1 or (len(numeric) == 1 and not names[numeric[0]]):
            return "One asset, named after the file.", [self.stem], chosen or numeric
        amounts = {c for c in numeric if role(names[c]) == "amount"}
        amounts |= {c for c in numeric if HINTS["volume"].search(names[c])}
        chosen = chosen or [c for c in numeric if c not in amounts] or numeric
        return "Wide: a column for each asset.", [names[c] for c in chosen], chosen

    def _first_names(self, numeric: list[int]) -> dict[str, int]:
        """The first column of each name, if names repeat under different headings."""
        names, headings = self.names, self.cells.header.headings
        over = {c: headings[-1][c] if headings else "" for c in numeric}
        first = {names[column]: column for column in reversed(numeric)}
        if "" in first or len({(over[c], names[c]) for c in numeric}) == len(first):
            return {}
        if not self.options.assets:
            block = [names[c] for c in numeric if over[c] == over[numeric[0]]]
            raise InputError(
                f"Names repeat under {listed(dict.fromkeys(over.values()))}. Pass "
                f"assets={block} for the first block, or field= with one of "
                f"{listed(dict.fromkeys(names[c] for c in numeric))}."
            )
        return first

    def _long(self, numeric: list[int], ticker: int) -> _Layout:
        codes, texts = self.cells.distinct(ticker)
        if "" in texts:
            where = self.cells.place_of("", ticker)
            raise InputError(f"The asset's name is missing in {where}. Fill it in.")
        found = np.array(
            [words.clean_name(FLOATED_CODE.sub("", x)) for x in texts], object
        )
        same, _ = pd.factorize(np.array([name.casefold() for name in found], object))
        assets = found[np.unique(same, return_index=True)[1]].tolist()
        self.owners = codes if len(assets) == len(texts) else same[codes]
        label = quoted(self.cells.header.label(ticker))
        if len(chosen := self._best(numeric, sure=True) or numeric) > 1:
            raise self._unclear(f"The rows belong to the assets in {label}", chosen)
        self.field = self.names[chosen[0]]
        return f"Long: {label} names each row's asset.", assets, chosen

    def _unclear(self, cause: str, columns: list[int]) -> InputError:
        return InputError(
            f"{cause}, and any of {listed(self.names[c] for c in columns)} could hold "
            "the values. Pass field= with the name of the one that counts splits and "
            "dividends, or assets= if they are different assets."
        )

    def _ticker_column(self, numeric: list[int]) -> int | None:
        """The column that says whose each row is, if the table is a long one."""
        cells, names = self.cells, [word(name) for name in self.names]
        for column in (names.index(name) for name in NAMES["ticker"] if name in names):
            if not cells.has_fractions(column):
                return column
        if 4 * len(pd.unique(self.days.view(np.int64))) > 3 * len(self.days):
            return None
        named = [names.index(name) for name in NAMES["maybe_ticker"] if name in names]
        texts = [c for c in range(len(names)) if c != cells.date and c not in numeric]
        for column in (c for c in named + texts if not cells.has_fractions(c)):
            for text in cells.examples(column)[:1]:
                varied = len(cells.distinct(column)[1]) > 1 and not dates.parts(text)
                if ":" not in text[:3] and (varied or column in named):
                    return column
        return None

    def _is_counter(self, column: int) -> bool:
        """Row numbers, and the year or month beside a full date, are not assets."""
        name = self.names[column]
        if is_a(name, "date"):
            return not self.cells.has_fractions(column)
        named = not word(name) or is_a(name, "counter")
        if not named and not self.cells.is_parsed(column, "iu"):
            return False
        values = self.cells.numbers(column).values
        if (values != np.round(values)).any():
            return False
        steps = np.diff(values)
        if not word(name):  # what is left of an index after sorting or filtering
            return bool(values.min() <= 1 or (column == 0 and (steps > 0).all()))
        # A short run such as 100, 101, 102 may be somebody's example of prices.
        likely = named or values.min() == 0 or len(values) >= _LONG_RUN
        return bool(likely and ((steps == 1).all() or (steps == -1).all()))

    def _best(self, columns: list[int], sure: bool) -> list[int]:
        """The columns of the best field, if their names are fields such as Close."""
        if (wish := self.options.field) is not None:
            chosen = self._called(wish, columns)
        elif chosen := self._by_role(columns, sure):
            chosen = self._unrivalled(chosen, columns)
        self.field = self.field or "".join(self.names[c] for c in chosen[:1])
        return chosen

    def _called(self, wish: str, columns: list[int]) -> list[int]:
        exact = [c for c in columns if self.names[c] == wish]
        if found := exact or [c for c in columns if word(self.names[c]) == word(wish)]:
            return found
        raise InputError(
            f"field is {wish!r}, and the columns of numbers are "
            f"{listed(dict.fromkeys(self.names[c] for c in columns))}. Choose one."
        )

    def _by_role(self, columns: list[int], sure: bool) -> list[int]:
        """The columns whose name ranks highest, unless the names may be tickers."""
        names, roles = self.names, {c: role(self.names[c]) for c in columns}
        order = ("return",) * (self.options.kind not in ("auto", "prices"))
        best = next((x for x in order + words.VALUED if x in roles.values()), "quote")
        chosen = [column for column in columns if roles[column] == best]
        mostly = _mostly_fields([names[column] for column in columns])
        if best == "quote":
            if chosen[1:] and mostly and not (sure or self.options.assets):
                cause = "These are one asset's quotes, with no close"
                raise self._unclear(cause, chosen)
            return []
        found = [word(names[column]) for column in chosen]
        first = next(name for name in NAMES[best] + found if name in found)
        plain = best == "adjusted" or re.search("close|price|pxlast", first)
        return [
            c for c in chosen if word(names[c]) == first and (sure or plain or mostly)
        ]

    def _unrivalled(self, chosen: list[int], columns: list[int]) -> list[int]:
        """These columns, unless their units or another column cast doubt on them."""
        names, options = self.names, self.options
        remarks = {word(names[c].rpartition("(")[2]) for c in chosen}  # "Price (USD)"
        if chosen[1:] and remarks <= UNITS and not options.assets:
            raise self._unclear("These are one asset's prices in several units", chosen)
        if chosen[1:] or role(names[chosen[0]]) != "close":
            return chosen
        roles = ("", "close", "return") if options.kind == "auto" else ("", "close")
        rivals = [c for c in columns if role(names[c]) in roles and c != chosen[0]]
        rivals.sort(key=lambda column: role(names[column]) == "return")
        return [self._checked_close(chosen[0], rivals)] if rivals else chosen

    def _checked_close(self, close: int, rivals: list[int]) -> int:
        """The raw close, unless another column shows that it misses splits or payouts.

        Such a column moves with the close, except on a few days, whatever its name.
        """
        owners = np.zeros(len(self.days)) if self.owners is None else self.owners
        order = np.lexsort((self.days, owners))
        same = np.diff(owners[order]) == 0
        prices = self.cells.numbers(close).values[order]
        for column in reversed(rivals):  # the returns first
            returns = role(self.names[column]) == "return"
            try:
                other = self.cells.numbers(column).values[order]
            except InputError:  # a damaged column that nobody asked for
                continue
            with np.errstate(all="ignore"):
                moves, now = prices[1:] / prices[:-1] - 1, other[1:]
                units = [now, now / 100, np.expm1(now)]
                readings = np.array(units if returns else [now / other[:-1] - 1])
                errors, ratio = np.abs(readings - moves), np.abs(other / prices)
            if not (valid := same & np.isfinite(errors).all(axis=0)).any():
                continue
            error = min(errors[:, valid], key=np.median)
            follows = np.median(error) <= 0.2 * np.median(np.abs(moves[valid]))
            if returns and follows:
                return column if error.max() > 2e-4 else close
            adjusted = follows and error.max() > max(2e-3, 10 * np.median(error))
            if returns or (adjusted and 1e-3 < np.nanmedian(ratio) < 1e3):
                cause = "Two fields give different returns"
                raise self._unclear(cause, [close, column])
        return close

    def _check_one_calendar(self) -> None:
        """Refuse series pasted side by side, each beside dates of its own."""
        cells, date = self.cells, self.cells.date
        for column, name in enumerate(self.names):
            dated = not name or is_a(word(name).rstrip("0123456789"), "date")
            examples = cells.examples(column) if dated and column != date else []
            if not examples or not all(map(dates.parts, examples)):
                continue
            alike = any(self.names) and word(name) == word(self.names[date])
            if dates.BARE.fullmatch(examples[0]) and not alike:  # volumes, perhaps
                continue
            short = "" in cells.distinct(column)[1]
            if short or (cells.days(column, self.options, []) != self.days).any():
                raise InputError(
                    f"Columns {date + 1} and {column + 1} hold different dates, so the "
                    "values in a row may not belong to one day. Save each series with "
                    "its dates as a file of its own, and pass the files together."
                )

    def panel(self, notes: Notes) -> Panel | None:
        """The values of the assets that the caller wants, if the table has any."""
        cells, header, owners = self.cells, self.cells.header, self.owners
        asked = self.options.assets
        wanted = [i for i, name in enumerate(self.assets) if not asked or name in asked]
        if not wanted:
            return None
        assets = [self.assets[i] for i in wanted]
        columns = [self.columns[i if owners is None else 0] for i in wanted]
        self._check_names(assets, columns)
        self._describe(columns, notes)
        read = {column: cells.numbers(column) for column in dict.fromkeys(columns)}
        arrays = [each.values for each in read.values()]
        values = np.array(arrays).T if arrays[1:] else arrays[0][:, None]
        grid = self.days, values, cells.rows
        if owners is not None and len(wanted) < len(self.assets):
            keep = np.isin(owners, wanted)
            owners = np.searchsorted(wanted, owners[keep])
            grid = self.days[keep], values[keep], cells.rows[keep]
        labels = [header.label(column) for column in columns]
        signs = np.array([read[column].percent for column in columns])
        headings = [f"{self.names[c]} {header.units[c]}" for c in columns]
        percent = signs | [bool(HINTS["percent"].search(text)) for text in headings]
        money = any(each.money for each in read.values())
        over = " ".join(dict.fromkeys(x[c] for x in header.headings for c in columns))
        hidden, remarks = cells.table.sheet.hides_percent, header.remarks
        days, values, rows = arrange(grid, owners, labels, notes)
        said = money, hidden, self.field, over, f"{remarks}\n{over}\n{self.stem}"
        panel = Panel(days, values, rows, assets, labels, signs, percent, *said)
        return tidied(panel, notes)

    def _check_names(self, assets: list[str], columns: list[int]) -> None:
        seen: dict[str, int] = {}
        for asset, column in zip(assets, columns, strict=True):
            if not asset:
                raise InputError(
                    f"Column {column + 1} holds numbers, from row {self.cells.rows[0]} "
                    "on, and has no name. Name each asset in a header row."
                )
            if seen.setdefault(asset, column) != column:
                raise InputError(
                    f"Columns {seen[asset] + 1} and {column + 1} are both called "
                    f"{quoted(self.cells.header.label(column))}. Rename or delete one, "
                    "or name only the others in assets=."
                )

    def _describe(self, used: list[int], notes: Notes) -> None:
        names, label, date = self.names, self.cells.header.label, self.cells.date
        taken = dict.fromkeys(names[column] or label(column) for column in used)
        text = f"{listed(taken)}, with the dates in column {date + 1}."
        if self.field and any(role(name) == "close" for name in taken):
            text += " Unless these prices are adjusted, splits and payouts are losses."
        notes += [("Layout", self.layout), ("Columns used", text)]
        rest, empty = {}, {}
        for c in sorted(set(range(len(names))).difference(used, [date, self.ticker])):
            if self.cells.examples(c):
                rest[label(c) if names[c] in taken else names[c] or label(c)] = c
            elif names[c]:
                empty[label(c)] = c
        for start, left in (("", rest), ("No values in ", empty)):
            notes += [("Columns left out", f"{start}{listed(left)}.")] if left else []
