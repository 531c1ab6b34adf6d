"""Tables with a caption, sensible rounding, and names that stay text."""

import numbers
from collections.abc import Mapping
from typing import Any

import pandas as pd

from beyond_markowitz.inputs.errors import InputError
from beyond_markowitz.inputs.text import html_table, listed, text_table, typeset
from beyond_markowitz.teaching.output import show_html


def _cell(value: object, specification: str) -> str:
    if pd.isna(value):
        return "–"
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        return str(value)
    text = format(value, specification)
    if not any(digit in text for digit in "123456789i"):
        text = text.removeprefix("-")
    return typeset(text)


def _name(label: object) -> str:
    return ", ".join(map(str, label)) if isinstance(label, tuple) else str(label)


def show_table(
    table: pd.DataFrame | pd.Series,
    caption: str,
    format: str = ".4g",
    *,
    formats: Mapping[Any, str] | None = None,
) -> None:
    """Show a table under a plain-text caption. Missing values become a dash.

    Parameters
    ----------
    table
        The values. Text is shown as it is.
    caption
        What the table holds, with its units.
    format
        A format specification for the numbers, such as ``".1%"``.
    formats
        Other specifications for some columns or rows, by label.

    Examples
    --------
    >>> bt.show_table(pd.Series({"A": 0.25, "B": 0.75}), "Weights.", ".0%")
    {...<td>25%</td>...}
    """
    if isinstance(table, pd.Series):
        table = table.to_frame("Value" if table.name is None else table.name)
    special = formats or {}
    if unknown := [
        x for x in special if x not in table.columns and x not in table.index
    ]:
        raise InputError(f"formats names {listed(unknown)}, which the table lacks.")
    corner = _name(tuple(name for name in table.index.names if name is not None))
    header = [corner, *map(_name, table.columns)]
    rows = [
        [
            _name(row),
            *(
                _cell(value, special.get(column, special.get(row, format)))
                for column, value in zip(table.columns, values, strict=True)
            ),
        ]
        for row, *values in table.itertuples(name=None)
    ]
    show_html(html_table(header, rows, caption), text_table([header, *rows], caption))
