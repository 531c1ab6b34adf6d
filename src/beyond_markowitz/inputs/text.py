"""How numbers, names and small tables are written in messages and notebooks."""

import html
import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from typing import ClassVar, NamedTuple

import numpy as np

_MOST_NAMES = 5
_LONGEST_NUMBER = 30
_LONGEST_QUOTE = 60


def percent(value: float) -> str:
    """A decimal as a percentage with four significant digits."""
    scaled = 100 * value
    if not 1e-4 <= abs(scaled) < 1e6:
        return f"{scaled:z.4g}%"
    decimals = max(0, 3 - math.floor(math.log10(abs(scaled))))
    return f"{scaled:.{decimals}f}%"


def level(confidence: float) -> str:
    """A confidence as a percentage with the digits that it has: 97.5%."""
    return f"{100 * float(confidence):.13g}%"


def percents_apart(first: float, second: float) -> tuple[str, str]:
    """Two percentages, with more digits if four would make them look the same."""
    if percent(first) == percent(second):
        return f"{100 * first:.13g}%", f"{100 * second:.13g}%"
    return percent(first), percent(second)


def typeset(number: str) -> str:
    """A formatted number with the minus sign and the infinity of print."""
    return number.replace("inf", "∞").replace("-", "−")


def some(items: Iterable[object]) -> str:
    """The first few items, and how many more there are."""
    found = list(items)
    more = len(found) - _MOST_NAMES
    shown = ", ".join(map(str, found[:_MOST_NAMES]))
    return shown + (f" and {more:,} more" if more > 0 else "")


def listed(names: Iterable[object]) -> str:
    """The first few names, quoted, and how many more there are."""
    return some(repr(str(name)) for name in names)


def period_name(label: object) -> str:
    """A row's label for a message: a date without its midnight."""
    return str(label).removesuffix(" 00:00:00")


def described(value: object) -> str:
    """A wrong argument for a message: itself if it is short, and else its type."""
    if isinstance(value, type):
        return f"the class {value.__name__}"
    text = repr(value.item() if isinstance(value, np.str_ | np.number) else value)
    if len(text) <= _LONGEST_QUOTE and "\n" not in text:
        return text
    return f"of type {type(value).__name__}"


def _alignment(value: object) -> str:
    """Numbers stand to the right, but a sentence reads better from the left."""
    return ' style="text-align:left"' if len(str(value)) > _LONGEST_NUMBER else ""


def html_table(
    header: Sequence[object], rows: Iterable[Sequence[object]], caption: str = ""
) -> str:
    """A table whose first column labels the rows. Every cell stays plain text."""

    def cells(tag: str, attributes: str, values: Sequence[object]) -> str:
        return "".join(
            f"<{tag}{attributes}>{html.escape(str(value))}</{tag}>" for value in values
        )

    # An empty corner is no heading, and a screen reader should not announce one.
    head = "".join(
        cells("th", ' scope="col"', [name]) if name != "" else "<td></td>"
        for name in header
    )
    body = "".join(
        "<tr>"
        + cells("th", ' scope="row"', row[:1])
        + "".join(cells("td", _alignment(value), [value]) for value in row[1:])
        + "</tr>"
        for row in rows
    )
    title = f"<caption><span>{html.escape(caption)}</span></caption>" if caption else ""
    # The two "ignore" classes keep MathJax away from names such as $A$.
    return (
        '<div class="bm-table tex2jax_ignore mathjax_ignore" tabindex="0" '
        'style="overflow-x:auto"><table style="table-layout:auto">'
        f"{title}<thead><tr>{head}</tr></thead><tbody>{body}</tbody></table></div>"
    )


def text_table(rows: Iterable[Sequence[object]], caption: str) -> str:
    """The same table for a terminal: labels to the left, values to the right."""
    cells = [[str(value) for value in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    lines = [
        "  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])])
        for row in cells
    ]
    return "\n".join([caption, *lines] if caption else lines)


class Table(NamedTuple):
    """Rows that each hold a label and formatted numbers, under a header."""

    header: Sequence[object]
    rows: Sequence[Sequence[object]]
    caption: str = ""


class Tabular(ABC):
    """A result that shows as a table, in a terminal and in a notebook."""

    @abstractmethod
    def _table(self) -> Table: ...

    def __repr__(self) -> str:
        header, rows, caption = self._table()
        if len(header) == 2 and not caption:
            return text_table(rows, str(header[0]))
        return text_table([header, *rows], caption)

    def _repr_html_(self) -> str:
        header, rows, caption = self._table()
        rows = [[label, *(typeset(str(x)) for x in values)] for label, *values in rows]
        return html_table(header, rows, caption)


class Figures(Tabular):
    """A dataclass whose table lists its fields, under its ``_title``."""

    _title: ClassVar[str]

    def _table(self) -> Table:
        rows = []
        for name, value in vars(self).items():
            label = name.replace("p_value", "p-value").replace("_", " ").capitalize()
            rows.append((label, f"{value:.4g}" if isinstance(value, float) else value))
        return Table((self._title, "Value"), rows)
