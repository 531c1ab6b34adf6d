"""The names of a table's columns, from the rows above its data."""

import re
from typing import NamedTuple

from beyond_markowitz.data.reading.layout import COMMENT, SPACES, Table
from beyond_markowitz.data.reading.report import place, quoted
from beyond_markowitz.data.reading.words import (
    CELLS,
    NAMES,
    clean_name,
    is_a,
    role,
    word,
)
from beyond_markowitz.inputs.errors import InputError

UNITS = {"", *NAMES["unit"], *map(word, CELLS["currencies"].split())}
_FIELD = r"(?:adj(?:usted)?[ ._]?|px_)?[^\W\d_]+"
_FLATTENED = (
    re.compile(rf"(?P<asset>.+?)[ ._-]+(?P<field>{_FIELD})", re.I),
    re.compile(rf"(?P<field>{_FIELD})[ ._-]+(?P<asset>.+)", re.I),
    re.compile(r"\('(?P<field>.+)', '(?P<asset>.+)'\)"),
    re.compile(r"\('(?P<asset>.+)', '(?P<field>.+)'\)"),
)
_Pair = tuple[list[str], list[str]] | None  # each column's field, and its asset


class Header(NamedTuple):
    """What each column is called."""

    names: list[str]
    owners: list[str] | None  # the asset of each column, if the names are fields
    units: list[str]
    headings: list[list[str]]  # the other rows that head the columns, from the top
    remarks: str  # the titles and comments around the table
    unused: list[int]  # the lines with text that neither name columns nor hold data

    def label(self, column: int) -> str:
        """A column's name for a message."""
        owner = self.owners[column] if self.owners else ""
        return f"{owner} {self.names[column]}".strip() or f"no. {column + 1}"


def read_header(table: Table) -> Header:
    """The header of a table. Its names are empty if it has none."""
    date, lines, first = table.date, table.lines, table.lines.cells(table.first)
    rows = {
        index: row
        for index in table.above[-8:]
        if any(_beside(row := _padded(lines.cells(index), first, date), date))
        and (is_a(row[date], "date") or not COMMENT.match(lines[index]))
    }
    units = [index for index, row in rows.items() if _is_units(row, date)]
    naming = [i for i in rows if i not in units and not is_a(rows[i][date], "about")]
    naming = naming or [index for index in rows if index not in units]
    used = _row_of_names({index: rows[index] for index in naming}, date)
    names, owners = rows[used[0]] if used else [""] * len(first), None
    _check_rows(table, names, used)
    levels = {
        upper: pair
        for upper in naming[-2:-4:-1]  # Bloomberg describes the fields in between
        if (pair := _two_levels(rows[upper], rows[naming[-1]], date))
    }
    if levels:
        upper = min(levels, key=lambda index: _are_fields(levels[index][1]))
        used, (names, owners) = [upper, naming[-1]], levels[upper]
    elif pair := _flattened(names, date):
        names, owners = pair
    unit_row = rows[units[-1]] if units and used and units[-1] > used[0] else []
    over = {i: rows[i] for i in naming if i not in used and len(rows[i]) == len(names)}
    # A row with several headings says nothing of the table as a whole.
    parted = [i for i, row in over.items() if sum(map(bool, _beside(row, date))) > 1]
    headings = [_spread(row, names, 1) for row in over.values()]
    remarks = _remarks(table, used, units + parted)
    return Header(names, owners, unit_row + [""] * len(names), headings, *remarks)


def _row_of_names(rows: dict[int, list[str]], date: int) -> list[int]:
    """The last row that says "Date", or else "Name", or else the last, if any."""
    dated = [i for i in rows if is_a(rows[i][date], "date")]
    called = [i for i in [*rows][-3:] if word(rows[i][date]) == "name" and all(rows[i])]
    return (dated or called or [*rows])[-1:]


def _check_rows(table: Table, names: list[str], used: list[int]) -> None:
    for index in table.undated:
        where = place(index + 1, names[table.date] or "date")
        raise InputError(
            f"{quoted(table.parted(index)[0])} in {where} is not a date, and the row "
            "holds numbers. Write the date as 2024-01-31, or delete the row."
        )
    width = len(table.lines.cells(table.first))
    if table.lines.separator == SPACES and len(names) > width:
        raise InputError(
            f"Row {used[0] + 1} has more names than row {table.first + 1} has cells, "
            "and only spaces part the columns. Put quotes around names that hold a "
            "space, and write NA for a missing value."
        )


def _remarks(table: Table, used: list[int], aside: list[int]) -> tuple[str, list[int]]:
    """The text around a table, and the lines that neither name columns nor are data."""
    text = table.lines.text
    above = [i for i in table.above if i not in used and not is_a(text(i), "date")]
    below = [index for index in table.skipped if text(index)]
    around = [text(i)[:500] for i in above + below[-20:] if i not in aside]
    return "\n".join([table.sheet.name, *around]), above + below


def _padded(cells: list[str], first: list[str], date: int) -> list[str]:
    """A header row that reaches the date column. R leaves out its first cell."""
    row = [clean_name(cell) for cell in cells]
    if len(row) == len(first) - 1 and first[-1] and row[0] and row[-1] and all(first):
        named = [i for i, name in enumerate(row) if is_a(name, "date")]
        if named == [date - 1] or (date == 0 and not named):
            row.insert(0, "")
    return row + [""] * (date + 1 - len(row))


def _beside(row: list[str], date: int) -> list[str]:
    return row[:date] + row[date + 1 :]


def _is_units(row: list[str], date: int) -> bool:
    """A row of "%", "-" or "USD". Different currencies are names: exchange rates."""
    cells = [word(cell) for cell in _beside(row, date)]
    if is_a(row[date], "date") or not UNITS.issuperset(cells):
        return False
    return len(set(cells)) < len(cells) or not all(cells)


def _spread(upper: list[str], lower: list[str], start: int) -> list[str]:
    """Headings over every name that they span: a merged cell fills only its first."""
    filled = list(upper)
    for column in range(start, len(lower)):
        if lower[column] and not is_a(lower[column], "date"):
            filled[column] = filled[column] or filled[column - 1]
    return filled


def _two_levels(upper: list[str], lower: list[str], date: int) -> _Pair:
    """The fields and their assets, if one row holds the one and one the other."""
    # Series pasted side by side each have their dates, with the asset's name above.
    blocks = sum(is_a(name, "date") for name in lower) > 1
    filled = upper + [""] * (len(lower) - len(upper)) * blocks
    if len(filled) != len(lower):
        return None
    filled = _spread(filled, lower, date + 2 - blocks)
    for fields, owners in ((filled, lower), (lower, filled)):
        assets = _beside(owners, date)
        labelled = not word(owners[date]) or is_a(owners[date], "ticker", "date")
        several = len(set(assets) - {""}) > 1
        owned = several or (labelled and all(assets))
        if owned and _are_fields(_beside(fields, date)):
            return fields, owners
    return None


def _are_fields(names: list[str]) -> bool:
    roles = [role(name) for name in names if name and not is_a(name, "date")]
    valued = {"adjusted", "close", "return"} & set(roles)
    return bool(valued) and 2 * roles.count("") < len(roles)


def _flattened(names: list[str], date: int) -> _Pair:
    """The fields and assets of names such as "AAPL.Close" and "Volume_AAPL"."""
    columns = [i for i, name in enumerate(names) if name and i != date]
    if all(role(names[column]) for column in columns):
        return None
    for pattern in _FLATTENED:
        matches = {column: pattern.fullmatch(names[column]) for column in columns}
        found = {c: m for c, m in matches.items() if m and role(m["field"])}
        distinct = [*{match["field"] for match in found.values()}]
        assets = [match["asset"] for match in found.values()]
        # Beside three fields of one asset, other columns are indicators added to it.
        whole = len(found) == len(columns) or len(assets) >= 3 * len(set(assets))
        if whole and len(distinct) > 1 and _are_fields(distinct):
            fields, owners = list(names), [assets[0] * bool(name) for name in names]
            for column, match in found.items():
                fields[column], owners[column] = match["field"], match["asset"]
            return fields, owners
    return None
