"""``read_returns``: from the files that people have to a table of returns."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from beyond_markowitz.data.reading import layout, report
from beyond_markowitz.data.reading.cells import Cells
from beyond_markowitz.data.reading.decoding import to_utf8
from beyond_markowitz.data.reading.fields import Fields
from beyond_markowitz.data.reading.kinds import Judge
from beyond_markowitz.data.reading.options import Options
from beyond_markowitz.data.reading.periods import frequency_of
from beyond_markowitz.data.reading.report import Notes, counted, quoted
from beyond_markowitz.data.reading.returns import Part, join
from beyond_markowitz.data.reading.sources import XLS, ZIP, Files, sources
from beyond_markowitz.data.reading.workbook import Sheet, sheets
from beyond_markowitz.inputs.errors import InputError
from beyond_markowitz.inputs.text import listed, some

_OFTEN_STILL, _ENOUGH = 0.15, 20  # a share of the returns, and their number
_SLIP = ": look for pence among pounds, or a slipped decimal mark."


def read_returns(
    path_or_paths: Files,
    kind: str = "auto",
    *,
    percent: bool | None = None,
    dayfirst: bool | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    table: int | str | None = None,
    assets: Iterable[str] | None = None,
    field: str | None = None,
    missing: str = "drop",
    longest_holiday: int | None = None,
    timezone: str | None = None,
    quiet: bool = False,
) -> pd.DataFrame:
    r"""Simple returns as decimals, oldest first, from files of prices or returns.

    It reads text files, workbooks and DataFrames, wide or long, as spreadsheets and
    data vendors write them, and prints what it decided. Nothing is filled in. Where a
    file can be read in two ways, the error names the argument that settles it.

    Parameters
    ----------
    path_or_paths
        A path, an open file, bytes or a DataFrame; a list of these; a dict of names
        and these; or the ``value`` of an ipywidgets ``FileUpload``.
    kind
        ``"prices"``, simple ``"returns"``, ``"log"`` returns, ``"gross"`` returns
        (1 + r), yearly ``"yields"`` to be earned as on a deposit, or ``"auto"`` to
        tell prices from simple returns.
    percent
        Whether returns with no percent sign are in percent.
    dayfirst
        Whether 01/02/2024 is the first of February.
    decimal
        The decimal mark, ``"."`` or ``","``.
    encoding
        The encoding of a text file with no byte-order mark, such as ``"cp1250"``.
    table
        Which of several tables or sheets: its number from 1, or words of its title.
        The default is the first.
    assets
        The assets to keep, in this order. The default is all.
    field
        The column of values where an asset has several, such as ``"Close"``. The
        default is the adjusted close, or else the close.
    missing
        ``"drop"`` keeps the periods in which every asset has a return. ``"keep"``
        leaves NaN where one has none.
    longest_holiday
        The most weekdays in a row that the exchange was shut. A longer break in daily
        or weekly prices is a gap, and gives no return. The default is 14.
    timezone
        The exchange's zone, such as ``"Asia/Tokyo"``, in which stamps with a time are
        dated. A time with no zone is then taken to be in UTC.
    quiet
        Do not print the report.

    Returns
    -------
    DataFrame
        A row a period and a column an asset. ``attrs["report"]`` is the report, and
        ``attrs["periods_per_year"]`` is 252 for trading days, 12 for months and so on.

    Raises
    ------
    InputError
        If a file is ambiguous or faulty. The message gives the row and the column.

    Examples
    --------
    >>> text = "Datum;Kurs\n28.03.2024;99,00\n29.02.2024;110,00\n31.01.2024;100,00"
    >>> returns = bm.read_returns({"Fonds.csv": text.encode()}, quiet=True)
    >>> returns
                Fonds
    date
    2024-02-29    0.1
    2024-03-28   -0.1
    >>> dict(returns.attrs["report"])["Dates"]
    'Read as day first. The rows were newest first, and are now sorted.'
    """
    if assets is not None:
        several = isinstance(assets, Iterable) and not isinstance(assets, str)
        assets = list(dict.fromkeys(map(str, assets if several else [assets])))
    reading = kind, percent, dayfirst, decimal, encoding, table, assets, field
    options = Options(*reading, missing, longest_holiday, timezone)
    parts, files, offered = [], [], list[str]()
    for name, content in sources(path_or_paths):
        notes: Notes = []
        with report.about(name):
            fields = Fields(_cells(content, options, notes), name, options, notes)
            panel, offered = fields.panel(notes), offered + fields.assets
            del fields  # and with it the file's text
            if panel is not None:
                frequency = frequency_of(panel.days, panel.values)
                judged = Judge(panel, frequency.per_year, options).values(notes)
                parts.append(Part(name, panel, frequency, *judged))
                files.append((name, notes))
    if not offered:
        raise InputError("No file was given. Pass a path, or upload a file first.")
    found = {asset for part in parts for asset in part.panel.assets}
    if lacking := [asset for asset in assets or () if asset not in found]:
        raise InputError(
            f"assets names {listed(lacking)}, for which there are no values. The files "
            f"have {listed(dict.fromkeys(offered))}."
        )
    overall: Notes = [("File", f"{listed(name for name, _ in files)}.")]
    returns = join(parts, options, overall)
    returns.attrs["report"] = report.compile_report(files, overall + _summary(returns))
    if not quiet:
        returns.attrs["report"].show()
    return returns


def _cells(content: bytes, options: Options, notes: Notes) -> Cells:
    """The cells of the table that the caller wants from a file."""
    if content.startswith((ZIP, XLS)):
        texts, encoding = sheets(content, options.decimal), ""
    else:
        data, encoding = to_utf8(content, options.encoding)
        texts = [Sheet(data)]
    if not (tables := [table for each in texts for table in layout.find_tables(each)]):
        raise layout.no_table(max((each.text for each in texts), key=len, default=b""))
    cells = Cells(_chosen(tables, options.table, notes), options.decimal)
    lines, mark = cells.table.lines, "point" if cells.mark == "." else "comma"
    form = f"with {layout.SEPARATORS[lines.separator]} and a decimal {mark}"
    said = f"Text in {encoding}, {form}." if encoding else "A workbook."
    notes.append(("File", said))
    unused = [f"row {i + 1} ({quoted(lines.text(i))})" for i in cells.header.unused]
    if unused:
        notes.append(("Lines skipped", f"Not data: {some(unused)}."))
    return cells


def _chosen(
    tables: list[layout.Table], wish: int | str | None, notes: Notes
) -> layout.Table:
    titles = [
        f"{number} ({quoted(table.title)})" if table.title else str(number)
        for number, table in enumerate(tables, 1)
    ]
    if isinstance(wish, str):
        known = [table.title.casefold() for table in tables]
        matches = [i for i, title in enumerate(known) if wish.casefold() == title]
        matches += [i for i, title in enumerate(known) if wish.casefold() in title]
    else:
        matches = [i for i in range(len(tables)) if i + 1 == (wish or 1)]
    if not matches:
        raise InputError(
            f"table is {wish!r}, and the tables are {', '.join(titles[:20])}. Give "
            "one's number, or words of its title."
        )
    chosen = titles.pop(matches[0])
    if titles:
        text = f"Table {chosen} of {len(tables)}. With table= choose {some(titles)}."
        notes.append(("Table", text))
    return tables[matches[0]]


def _summary(returns: pd.DataFrame) -> Notes:
    """The result's size, and its extremes: a split or a slipped digit shows there."""
    values, days = returns.to_numpy(), returns.index.to_numpy().astype("M8[D]")
    size = f"{counted(len(days), 'return')} of {counted(values.shape[1], 'asset')}"
    extremes = []
    for name, pick in (("Lowest", np.fmin), ("Highest", np.fmax)):
        by_asset = pick.reduce(values, axis=0)
        value = pick.reduce(by_asset)
        column = int((by_asset == value).argmax())
        day = days[int((values[:, column] == value).argmax())]
        text = f"{name} {value:+.1%}, {quoted(returns.columns[column])} on {day}"
        extremes.append(text + ("." if 1 / 70 < 1 + value < 70 else _SLIP))
    notes = [
        ("Result", f"{size}, {days[0]} to {days[-1]}."),
        ("Extremes", " ".join(extremes)),
    ]
    still = (values == 0).mean(axis=0) > _OFTEN_STILL
    if len(days) >= _ENOUGH and still.any():
        text = (
            f"More than {_OFTEN_STILL:.0%} of the returns of "
            f"{listed(returns.columns[still])} are zero: the prices may be stale, "
            "coarsely rounded or filled in already."
        )
        notes.append(("Missing", text))
    return notes
