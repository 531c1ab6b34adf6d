"""A table's rows as columns. pandas parses what it can, and the rest stays text."""

import functools
import re

import numpy as np
import pandas as pd

from beyond_markowitz.data.reading import dates, numerals
from beyond_markowitz.data.reading.header import read_header
from beyond_markowitz.data.reading.layout import Table
from beyond_markowitz.data.reading.lines import Column
from beyond_markowitz.data.reading.numerals import MISSING, Numbers, is_missing
from beyond_markowitz.data.reading.options import Options
from beyond_markowitz.data.reading.panel import check_cells
from beyond_markowitz.data.reading.report import Notes, place, quoted
from beyond_markowitz.data.reading.words import is_a
from beyond_markowitz.inputs.errors import InputError
from beyond_markowitz.inputs.types import Flags, Integers

_PLAIN = re.compile(r"[-+]?[0-9]*[.,]?[0-9]*(?:[eE][-+]?[0-9]+)?")


def _is_numeral(text: str) -> bool:
    """Whether a text is a number or starts like one, and is no date or time."""
    alike = re.fullmatch(r"\W*\d[\d\W]*\w?", text) and ":" not in text
    return bool(numerals.marks(text) or (alike and not dates.parts(text)))


def _is_exact(column: Column, asked: str | None) -> bool:
    """Whether pandas found numbers, or kept the text: it may read 0700 as 700."""
    if isinstance(column, pd.Categorical):
        return bool(column.categories.inferred_type == "string")
    return asked == "object" or column.dtype.kind in "fiu"


# What is left when pandas has held a code such as CRSP's PERMNO as a float.
FLOATED_CODE = re.compile(r"(?<=\d{5})\.0$")


class Cells:
    """The columns of a table, by position."""

    def __init__(self, table: Table, decimal: str | None) -> None:
        self.table, self.header = table, read_header(table)
        self.names, self.date = self.header.names, table.date
        skipped = np.array(table.skipped, int) - table.first
        self._indices = np.delete(np.arange(table.first, table.end), skipped)
        self.rows = self._indices + 1
        self._distinct: dict[int, tuple[Integers, list[str]]] = {}
        spread = np.unique(np.linspace(0, len(self.rows) - 1, 8).astype(int))
        sample = [table.lines.cells(index) for index in self._indices[spread]]
        pairs = [pair for row in sample for pair in enumerate(row)]
        shown = decimal or numerals.shown_mark(t for c, t in pairs if c != self.date)
        self.mark = shown or "."
        texts = {c for c, t in pairs if not _PLAIN.fullmatch(t) and t not in MISSING}
        width = max(len(self.names), *map(len, sample))
        try:
            self._columns = self._parse(width, texts, not shown)
        except InputError:  # a row may be wider than those sampled
            width = max(width, int(table.lines.widths(self._indices).max()))
            self._columns = self._parse(width, texts, not shown)
        if width > len(self.names) or not self._filled(width - 1).all():
            self._check_widths()
        self.mark = shown or self._mark_from_all_cells()

    def _called(self, *lists: str) -> list[int]:
        return [column for column, name in enumerate(self.names) if is_a(name, *lists)]

    def _parse(self, width: int, texts: set[int], all_text: bool) -> dict[int, Column]:
        check_cells(len(self.rows), width)
        tickers = self._called("ticker", "maybe_ticker")
        labels = {self.date, *tickers}
        dtype = dict.fromkeys(range(width) if all_text else texts | labels, "object")
        if tickers:  # a long table's labels repeat, so categories are quick
            dtype |= dict.fromkeys(labels & texts, "category")
        # One list for all columns is quicker, but a ticker may be NA.
        missing = {c: MISSING for c in range(width) if c not in dtype}
        parse = functools.partial(self.table.lines.columns, self._indices, width)
        na_values = missing if len(dtype) > 1 else MISSING
        columns = parse(dtype=dtype, na_values=na_values, decimal=self.mark)
        # Text outside the sampled rows: read those columns again, exactly as written.
        if again := [c for c in columns if not _is_exact(columns[c], dtype.get(c))]:
            columns |= parse(dtype=dict.fromkeys(again, "object"), usecols=again)
        return columns

    def _check_widths(self) -> None:
        """A cell too many or too few moves its neighbours under the wrong names."""
        width, widths = len(self.names), self.table.lines.widths(self._indices)
        for column in range(width, len(self._columns)):
            for index in np.flatnonzero(self._filled(column))[:1]:
                if widths[index] <= width:
                    raise self.table.lines.stray_quote(self._indices[index:])
                raise InputError(
                    f"Row {self.rows[index]} has {widths[index]} cells and the header "
                    f"has {width}. Name every column, and put quotes around numbers "
                    "and names that contain the separator."
                )
        needed = next((c + 1 for c in range(width)[::-1] if self.is_numeric(c)), 0)
        widths = np.minimum(widths, needed)
        # Rows may stop early before the last assets list, or after they are gone.
        before = np.maximum.accumulate(widths)
        short = widths < np.minimum(before, np.maximum.accumulate(widths[::-1])[::-1])
        short[-1] = widths[-1] < widths[-2:][0]
        for index in np.flatnonzero(short)[:1]:
            raise InputError(
                f"Row {self.rows[index]} has {widths[index]} cells and the header has "
                f"{width}, so a cell is lost or the file is cut short. Keep an empty "
                "cell for each missing value, or delete the row."
            )

    def _mark_from_all_cells(self) -> str:
        """The decimal mark when the sampled cells, such as 1,234, read both ways."""
        columns = {
            c: self.distinct(c)[1] for c in range(len(self.names)) if c != self.date
        }
        if shown := numerals.shown_mark(t for texts in columns.values() for t in texts):
            return shown
        for column, texts in columns.items():
            numbers = [text for text in texts if numerals.marks(text)]
            marked = [text for text in numbers if "." in text or "," in text]
            some = self.table.lines.separator != "," and 0 < len(marked) < len(numbers)
            if some or any("," in text for text in marked):
                raise InputError(
                    f"{quoted(marked[0])} in {self.place_of(marked[0], column)} may "
                    "have a decimal mark or a thousands mark, and no other number "
                    "settles it. Pass decimal='.' or decimal=','."
                )
        return "."

    def place(self, index: int | np.intp, column: int) -> str:
        """Where a cell is in the file."""
        return place(self.rows[index], self.header.label(column))

    def place_of(self, text: str, column: int) -> str:
        """Where a text first stands in a column."""
        codes, texts = self.distinct(column)
        return self.place((codes == texts.index(text)).argmax(), column)

    def is_parsed(self, column: int, kinds: str = "fiu") -> bool:
        """Whether pandas read a column as numbers, of these NumPy kinds."""
        return self._columns[column].dtype.kind in kinds

    def _filled(self, column: int) -> Flags:
        if self.is_parsed(column):
            return ~np.isnan(self._columns[column])
        codes, texts = self.distinct(column)
        return np.array([not is_missing(text) for text in texts])[codes]

    def distinct(self, column: int) -> tuple[Integers, list[str]]:
        """Which text is in each row, and the distinct texts in order of appearance."""
        if column not in self._distinct:
            codes, found = pd.factorize(self._columns[column])
            texts = [str(text).strip() for text in found]
            if codes.min() < 0:  # the cells that a short row lacks
                codes, texts = codes % (len(texts) + 1), [*texts, ""]
            self._distinct[column] = codes, texts
        return self._distinct[column]

    def examples(self, column: int) -> list[str]:
        """Some of the texts in a column, leaving out the missing values."""
        values = self._columns[column]
        for step in (len(values) // 20 + 1, 1):
            found = (str(text).strip() for text in pd.unique(values[::step]))
            if texts := [text for text in found if not is_missing(text)]:
                return texts[:20]
        return []

    def is_numeric(self, column: int) -> bool:
        """Whether a column is meant to hold numbers, though some may be damaged."""
        if self.is_parsed(column):
            return bool(self._filled(column).any())
        texts = [] if column == self.date else self.examples(column)
        return 2 * sum(map(_is_numeral, texts)) >= len(texts) > 0

    def has_fractions(self, column: int) -> bool:
        """Whether a column holds numbers that cannot be labels or counts."""
        texts = self.examples(column) if self.is_numeric(column) else []
        texts = [FLOATED_CODE.sub("", text) for text in texts]
        return any(self.mark in text and not text[-1].isalpha() for text in texts)

    def numbers(self, column: int) -> Numbers:
        """A column as finite numbers, with NaN where a value is missing."""
        values = np.asarray(self._columns[column])
        if self.is_parsed(column):
            found = Numbers(values.astype(float, copy=False))
        else:
            texts = np.where(pd.isna(values), "", values).tolist()
            found = numerals.read(texts, self.mark, lambda i: self.place(i, column))
        if (infinite := np.isinf(found.values)).any():
            raise InputError(
                f"The value in {self.place(infinite.argmax(), column)} is infinite. "
                "Correct it, or empty the cell if the value is missing."
            )
        return found

    def days(self, column: int, options: Options, notes: Notes) -> dates.Days:
        """A column as trading days. One of years takes in those of months and days."""
        codes, texts = self.distinct(column)
        if is_a(self.names[column], "year") and all(len(text) == 4 for text in texts):
            for part in ("month", "day"):
                if not (beside := self._called(part)):
                    break
                more, ends = self.distinct(beside[0])
                codes, pairs = pd.factorize(codes * len(ends) + more)
                texts = [
                    f"{texts[p // len(ends)]}-{ends[p % len(ends)]}" for p in pairs
                ]

        def cite(code: int) -> str:
            where = self.place((codes == code).argmax(), column)
            return f"{quoted(texts[code])} in {where}"

        from_1904 = self.table.sheet.from_1904
        return dates.read(texts, cite, from_1904, options, notes)[codes]
