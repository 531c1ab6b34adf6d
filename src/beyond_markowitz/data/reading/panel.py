"""One file's values by date and asset, each with the place it came from."""

from itertools import compress
from typing import NamedTuple

import numpy as np

from beyond_markowitz.data.reading.periods import EDGE, Days, month_end
from beyond_markowitz.data.reading.report import Notes, counted, place
from beyond_markowitz.inputs.errors import InputError
from beyond_markowitz.inputs.text import listed, some
from beyond_markowitz.inputs.types import Array, Flags, Integers

CELL_LIMIT = 200_000_000

Grid = tuple[Days, Array, Integers]  # dates, values, and the file's row for each value


class Panel(NamedTuple):
    """Values as written, a row a date, oldest first, and what the file says of them."""

    days: Days
    values: Array
    rows: Integers
    assets: list[str]
    labels: list[str]  # the file's column for each asset
    signs: Flags  # the assets whose cells bear a percent sign
    percent: Flags  # those, and the ones whose header does
    money: bool  # some value bears a currency sign
    hides_percent: bool  # a cell may be shown with a percent sign that we cannot see
    field: str  # the name of the column of values, if it is not an asset's
    headings: str  # what stands over the names of these columns
    remarks: str

    def names(self, which: Flags) -> str:
        """Some of the assets, for a message."""
        return listed(compress(self.assets, which))

    def first(self, faulty: Flags) -> str:
        """The value and place of the faulty cell that comes first in the file."""
        at = np.where(faulty, self.rows, np.iinfo(np.intp).max).argmin()
        row, column = np.unravel_index(at, faulty.shape)
        where = place(self.rows[row, column], self.labels[column])
        others = f" (and {faulty.sum() - 1:,} more)" if faulty.sum() > 1 else ""
        return f"{self.values[row, column]:.12g} in {where}{others}"


def check_cells(rows: int, columns: int) -> None:
    """Refuse a table too large to hold, as a small but sparse file can describe."""
    if rows * columns > CELL_LIMIT:
        raise InputError(
            f"{rows:,} rows by {columns:,} columns is more than the limit of "
            f"{CELL_LIMIT:,} cells. Keep fewer assets or dates."
        )


def arrange(
    grid: Grid, owners: Integers | None, labels: list[str], notes: Notes
) -> Grid:
    """A row a date and a column an asset. A repeated date must not conflict.

    A long table has one column of values, and ``owners`` says whose each row is.
    """
    days, values, rows = grid
    offsets = (days - days.min()).astype(np.intp)  # which has 32 bits in a browser
    present = np.bincount(offsets) > 0  # this finds the order without sorting
    ordered = days.min() + np.flatnonzero(present).astype("m8[D]")
    slots = (np.cumsum(present) - 1).take(offsets, out=offsets, mode="clip")
    check_cells(*(shape := (len(ordered), len(labels))))
    if owners is None and len(ordered) == len(days):
        order = np.argsort(slots)
        if (turned := order[1:] < order[:-1]).any():
            was = "newest first" if turned.all() else "out of order"
            notes.append(("Dates", f"The rows were {was}, and are now sorted."))
            values, rows = values[order], rows[order]
        return ordered, values, np.broadcast_to(rows[:, None], shape)
    if owners is None:
        owners = np.tile(np.arange(shape[1]), len(days))
        slots, rows = slots.repeat(shape[1]), rows.repeat(shape[1])
    slots += shape[0] * owners  # so that each asset's values lie together
    found = values.ravel()
    if not (given := ~np.isnan(found)).all():
        slots, found, rows = slots[given], found[given], rows[given]
    table, places = np.full(shape, np.nan, order="F"), np.zeros(shape, np.intp, "F")
    cells, sources = table.ravel("F"), places.ravel("F")
    cells[slots], sources[slots] = found, rows
    if np.count_nonzero(places) < len(slots):  # some cell was given twice
        for at in np.flatnonzero(cells[slots] != found)[:1]:
            column, slot = divmod(int(slots[at]), shape[0])
            raise InputError(
                f"{ordered[slot]} occurs twice with different values: {found[at]:.12g} "
                f"in {place(rows[at], labels[column])} and {table[slot, column]:.12g} "
                f"in row {places[slot, column]}. Keep one row a date; of intraday "
                "data, keep each day's last."
            )
        repeats = np.unique(rows[sources[slots] != rows])
        text = f"{counted(len(repeats), 'exact repeat')}, first in row {repeats[0]}."
        notes.append(("Lines skipped", text))
    return ordered, table, places


def tidied(panel: Panel, notes: Notes) -> Panel:
    """The panel without its empty columns and rows, and with one row for a month."""
    days, values, rows = panel[:3]
    absent = np.isnan(values)
    kept = ~(absent | (values == -99.99)).all(axis=0)
    if not kept.any():
        raise InputError(f"There are no values for {listed(panel.assets)}.")
    if not kept.all():
        notes.append(("Columns left out", f"No values in {panel.names(~kept)}."))
        values, rows, absent = values[:, kept], rows[:, kept], absent[:, kept]
        assets, labels = (list(compress(x, kept)) for x in (panel.assets, panel.labels))
        panel = panel._replace(assets=assets, labels=labels)
        panel = panel._replace(signs=panel.signs[kept], percent=panel.percent[kept])
    if (empty := absent.all(axis=1)).any():
        notes.append(("Lines skipped", f"Dates with no value: {some(days[empty])}."))
        days, values, rows = days[~empty], values[~empty], rows[~empty]
        absent = absent[~empty]
    if len(days) < 2:
        raise InputError(f"The table has one date, {days[0]}. At least two are needed.")
    # Some assets may close a month on its last Friday, and some on the 31st.
    months, firsts = np.unique(month_end(days), return_index=True)
    closing = 1 < len(months) < len(days) and (month_end(days) - days).max() < EDGE
    if closing and np.add.reduceat(~absent, firsts, dtype=int).max() == 1:
        text = (
            "The assets close a month on different days, so each is dated at its end."
        )
        notes.append(("Dates", text))
        days, values = months, np.fmax.reduceat(values, firsts)
        rows = np.maximum.reduceat(rows * ~absent, firsts)
    return panel._replace(days=days, values=values, rows=rows)
