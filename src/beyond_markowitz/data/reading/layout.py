"""Where the tables stand in a text: the runs of dated rows, and what is above each."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from beyond_markowitz.data.reading import dates
from beyond_markowitz.data.reading.lines import Lines
from beyond_markowitz.data.reading.numerals import is_missing, marks
from beyond_markowitz.data.reading.report import quoted
from beyond_markowitz.data.reading.words import is_a
from beyond_markowitz.data.reading.workbook import Sheet
from beyond_markowitz.inputs.errors import InputError

SPACES = "\x1f"  # put in place of the spaces that line up columns
# A comma may be a decimal mark as well, so the others are tried before it.
SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas"}
SEPARATORS[SPACES] = "spaces"

_LONGEST_PREAMBLE = 500
# "#N/A", "#REF!" and "####" are what a spreadsheet leaves in a cell.
COMMENT = re.compile(r'\s*"?(?:#(?!###+[,;\t]|[A-Z/0]+[!?]|N/A)|//|```)')
# A header such as "    Lo 30   Hi 30", in which one space does not end a name.
_INDENTED_NAMES = re.compile(rb'(?m)^ {4,}+(?!\d)(?=.*\S  +\S)[^"\n]+$')
# It starts as a date does, and is not a label such as "2011-2018" or "5-year mean".
_DAMAGED_DATE = re.compile(r"(?!\d{4} ?(?:[-–]|to) ?\d{4}$|\d+[ -]?[^\W\d][\D]*$)\W*\d")


@dataclass
class Table:
    """Where a table stands among the lines of a sheet."""

    sheet: Sheet
    lines: Lines
    date: int  # the column of dates
    above: list[int]  # its titles and headers
    first: int
    end: int
    skipped: list[int] = field(default_factory=list)  # other lines among and below
    undated: list[int] = field(default_factory=list)  # numbers without a date

    @property
    def title(self) -> str:
        """The sheet's name, or the line above the header."""
        return self.sheet.name or "".join(map(self.lines.text, self.above[-2:-1]))

    def parted(self, index: int) -> tuple[str, list[str]]:
        """A line's cell in the column of dates, and its other cells."""
        cells = self.lines.cells(index)
        return _at(cells, self.date), cells[: self.date] + cells[self.date + 1 :]


def _at(cells: list[str], column: int) -> str:
    return cells[column] if column < len(cells) else ""


def find_tables(sheet: Sheet) -> list[Table]:
    """Every table in a sheet, in order. They share a separator and a date column."""
    for lines in _readings(sheet.text):
        if start := _first_row(lines):
            above = [index for index in range(start[0]) if lines.text(index)]
            return _split(Table(sheet, lines, start[1], above, start[0], len(lines)))
    return []


def _readings(data: bytes) -> Iterator[Lines]:
    lines = Lines(data)
    opening = "".join(lines[i] for i in range(min(len(lines), _LONGEST_PREAMBLE)))
    for lines.separator in [mark for mark in SEPARATORS if mark in opening]:
        yield lines
    if " " in opening:  # columns lined up with spaces
        data = _INDENTED_NAMES.sub(
            lambda line: re.sub(rb"\S+(?: \S+)+", rb'"\g<0>"', line[0]), lines.data
        )
        data, gap = re.sub(rb"(?m)^ +| +$", b"", data), SPACES.encode()
        lines = Lines(re.sub(rb'("[^"\n]*")|[ \t]+', lambda m: m[1] or gap, data))
        lines.separator = SPACES
        yield lines


def _first_row(lines: Lines) -> tuple[int, int] | None:
    """The first line of data and its date column: the next line must agree with it."""
    named: list[int] = []
    header, candidate = None, None
    for index in range(min(len(lines), _LONGEST_PREAMBLE)):
        cells, comment = lines.cells(index), COMMENT.match(lines[index])
        if not any(cells) or cells == header:
            continue
        if candidate and not comment and dates.parts(_at(cells, candidate[1])):
            return candidate
        if not comment and (column := _date_column(cells, named)) is not None:
            candidate = index, column
        elif found := [i for i, cell in enumerate(cells) if is_a(cell, "date")]:
            header, named, candidate = cells, found, None
        elif not comment and sum(map(bool, cells)) > 1:
            candidate = None
    return candidate


def _date_column(cells: list[str], named: list[int]) -> int | None:
    """Where a row of data has its date. Bare digits need a header, or to be first."""
    if len(cells) > 1 and (headed := [i for i in named if dates.parts(_at(cells, i))]):
        return max(headed, key=lambda i: len(cells[i]))
    plain = (i for i, cell in enumerate(cells) if not marks(cell) and dates.parts(cell))
    column = next(plain, next(i for i, cell in enumerate(cells) if cell))
    others = cells[:column] + cells[column + 1 :]
    # "Exported,2024-01-31,," is a title.
    empty = any(map(is_missing, others)) and not (column and any(others))
    valued = empty or any(map(marks, others))
    return column if valued and dates.parts(cells[column]) else None


def _row_pattern(table: Table) -> bytes:
    """Matches the lines whose date is shaped like the first, which is nearly all."""
    shape = re.sub(r"[0-9]+", "[0-9]++", re.escape(table.parted(table.first)[0]))
    shape = re.sub(r"[A-Za-z]{3,}", "[A-Za-z]+", shape)
    mark = re.escape(table.lines.separator)
    cell = rf'(?:[^{mark}"\n]*+{mark}| *"[^"\n]*+" *{mark})'
    before = rf'(?!"?(?:#|//|```)){cell * table.date}' if table.date else ""
    return rf'{before}[ "]*+{shape}[ "]*+[{mark}\n]'.encode()


def _split(table: Table) -> list[Table]:
    """Cut a table that runs to the end of the text wherever a new header stands."""
    lines, tables = table.lines, [table]
    while table.above and _holds_data(table, table.above[-1]):
        table.undated.insert(0, table.above.pop())
    runs: list[list[int]] = []
    for index in lines.without(_row_pattern(table), table.first):
        label, others = table.parted(index)
        if not (others and dates.parts(label)) or COMMENT.match(lines[index]):
            if not runs or runs[-1][-1] < index - 1:
                runs.append([])
            runs[-1].append(index)
    for run in runs:
        table, footer = tables[-1], run[-1] == len(lines) - 1
        text = [index for index in run if lines.text(index)]
        said = [index for index in text if not COMMENT.match(lines[index])]
        if said and not footer and _starts_a_table(table, said):
            tables.append(
                Table(table.sheet, lines, table.date, text, run[-1] + 1, table.end)
            )
            table.end = run[0]
            continue
        table.skipped += run
        if footer:  # totals and averages are no fault; a damaged last date is
            said = [i for i in said[:1] if _DAMAGED_DATE.match(table.parted(i)[0])]
        table.undated += [i for i in said if any(map(marks, table.parted(i)[1]))]
    return tables


def _holds_data(table: Table, index: int) -> bool:
    """Whether a line just above the first date is data. Tickers can be digits too."""
    cells, first = table.lines.cells(index), table.lines.cells(table.first)
    label = _at(cells, table.date)
    if COMMENT.match(table.lines[index]) or is_a(label, "date", "ticker"):
        return False
    numbers = [cell for cell, below in zip(cells, first, strict=False) if marks(below)]
    numeric = len(cells) == len(first) and all(map(marks, numbers))
    return numeric and not all(map(str.isdigit, numbers))


def _starts_a_table(table: Table, text: list[int]) -> bool:
    """Whether lines between two rows end in a header, other than a plain repeat."""
    label, others = table.parted(text[-1])
    numeric = [bool(marks(cell)) for cell in others if cell]
    data = (any(numeric) and len(text) == 1) or (all(numeric) and label)
    if not is_a(label, "date") and (data or not numeric):
        return False
    headers = [table.lines.cells(index) for index in table.above]
    return any(table.lines.cells(index) not in headers for index in text)


def no_table(data: bytes) -> InputError:
    """Why a text has no table, as far as that can be told."""
    lines = data[:100_000].decode(errors="ignore").strip().splitlines()
    rows = [[c.strip('" ') for c in re.split(r"[,;\t]", line)] for line in lines[:10]]
    if not lines:
        return InputError("The file is empty. Download or save it again.")
    if re.match(r"<(?:!doctype|html|\?xml|table)|[{\[]\s*([\"{\[]|$)", lines[0], re.I):
        text = "This is a web page, XML or JSON, as a failed download often is. Save "
        return InputError(text + "the table as CSV or xlsx.")
    if any(
        sum(not marks(c) and bool(dates.parts(c)) for c in r[:20]) > 2 for r in rows
    ):
        text = "The dates run across the top. Transpose the table, so that each date "
        return InputError(text + "has a row and each asset a column.")
    if len(lines) == 1:
        text = f"The file has one line, {quoted(lines[0])}, and no rows of data."
        return InputError(f"{text} Download or save it again.")
    mark = next((mark for mark in "\t;|," if mark in lines[1]), r"\s+")
    extra = ", decimal=','" if mark != "," and "," in lines[1] else ""
    extra += ", index_col=0" if not rows[0][0] else ""
    return InputError(
        f"No rows with a date and a number were found; the file starts "
        f"{quoted(lines[0])}, then {quoted(lines[1])}. Give it a column of dates, such "
        "as 2024-01-31. Undated returns, as decimals, need no reader: "
        f"bm.Market.from_returns(pd.read_csv(path, sep={mark!r}{extra}))."
    )
