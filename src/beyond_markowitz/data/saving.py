"""Saving a table as a CSV file that is safe to open in a spreadsheet."""

import csv
import numbers
import os
import re
import secrets
from pathlib import Path

import pandas as pd

from beyond_markowitz.inputs.arguments import flag
from beyond_markowitz.inputs.errors import InputError
from beyond_markowitz.model.portfolio import Portfolio

# Text that is already guarded gets a second guard, so that reading restores it.
_FORMULA = re.compile(r"'*\s*[-=+@＝＋－＠]|[\t\r]")


def save_csv(
    table: pd.DataFrame | pd.Series | Portfolio,
    path: str | os.PathLike[str],
    *,
    overwrite: bool = False,
) -> Path:
    """Save a table, a series or a portfolio's weights, and return the file's path.

    The file is UTF-8 with the mark that Excel needs, and numbers keep every digit.
    Text that a spreadsheet would run as a formula, such as ``=1+1``, gets an apostrophe
    in front, which :func:`read_returns` takes off again.

    Parameters
    ----------
    table
        A DataFrame, a Series or a :class:`Portfolio`.
    path
        The file to create. Missing folders are created too.
    overwrite
        Replace the file if it exists. It stays whole until the new one is written.

    Raises
    ------
    InputError
        If the file exists and ``overwrite`` is not true, or it cannot be written.

    Examples
    --------
    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     weights = pd.Series({"=1+1": 1.25, "B": -0.25}, name="weight")
    ...     print(bm.save_csv(weights, f"{folder}/weights.csv").read_text("utf-8-sig"))
    "","weight"
    "'=1+1",1.25
    "B",-0.25
    <BLANKLINE>
    """
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"path is {type(path).__name__}. Give a name like 'out.csv'.")
    flag("overwrite", overwrite)
    target = Path(os.path.expanduser(path))
    if target.is_dir() or target.suffix.lower() in (".xlsx", ".xls"):
        raise InputError(f"{target} cannot be a CSV file. Give a name like 'out.csv'.")
    text = _guarded(_as_frame(table)).to_csv(quoting=csv.QUOTE_NONNUMERIC)
    content = text.encode("utf-8-sig", "replace")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        if overwrite:
            _replace(target.resolve(), content)
        else:
            _create(target, content)
    except OSError as error:
        if isinstance(error, FileExistsError) and os.path.lexists(target):
            raise InputError(
                f"{target} exists, and is left as it was. Choose another name, or pass "
                "overwrite=True."
            ) from None
        raise InputError(
            f"Cannot write {target}: {error.strerror}. Choose another place, or close "
            "the file in any program that has it open."
        ) from None
    return target


def _as_frame(table: object) -> pd.DataFrame:
    if isinstance(table, Portfolio):
        cash = [pd.Series({"Cash": table.cash}, name="weight")] if table.cash else []
        weights = table.weights
        if weights.index.nlevels > 1:  # such as yfinance's ("Close", "AAPL")
            weights.index = [" ".join(map(str, name)) for name in weights.index]
        table = pd.concat([weights, *cash]).rename_axis("asset")
    if isinstance(table, pd.Series):
        return table.to_frame("value" if table.name is None else table.name)
    if not isinstance(table, pd.DataFrame):
        raise InputError(
            f"table is {type(table).__name__}. Give a DataFrame, Series or Portfolio."
        )
    return table


def _as_text(value: object) -> object:
    if isinstance(value, numbers.Number) or not _FORMULA.match(str(value)):
        return value
    return f"'{value}"


def _guarded(table: pd.DataFrame) -> pd.DataFrame:
    """A copy in which no label or cell starts as a formula does."""
    table = table.rename(index=_as_text, columns=_as_text)
    table = table.rename_axis(
        index=[_as_text(name) for name in table.index.names],
        columns=[_as_text(name) for name in table.columns.names],
    )
    for position, dtype in enumerate(table.dtypes):
        if dtype.kind not in "biufcmM":  # pyarrow's strings are not of the kind "O"
            cells = table.iloc[:, position].astype(object)
            table.isetitem(position, cells.map(_as_text))
    return table


def _create(path: Path, content: bytes) -> None:
    """Write a file that must not exist yet, and leave no half of it behind."""
    stream = path.open("xb")
    try:
        with stream:
            stream.write(content)
    except BaseException:
        path.unlink()
        raise


def _replace(path: Path, content: bytes) -> None:
    draft = path.with_name(f".{secrets.token_hex(8)}.csv")
    _create(draft, content)
    try:
        if path.exists():
            draft.chmod(path.stat().st_mode)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
