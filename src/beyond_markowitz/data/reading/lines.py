"""A text as numbered lines, with no Python object for each: there may be millions."""

import csv
import re
import warnings
from collections.abc import Iterator
from contextlib import suppress
from types import SimpleNamespace
from typing import TypeAlias

import numpy as np
import pandas as pd

from beyond_markowitz.inputs.errors import InputError
from beyond_markowitz.inputs.types import Integers

_INSIDE = rb'(?:[^"\n]++|"")*+'
_OPEN_QUOTE = re.compile(rb'(?:^|[,;\t|]) *"%b$' % _INSIDE)
_QUOTED_CELL = re.compile(
    rb'(?<![^,;\t|\n]) *"%b(?:\n%b){0,19}"(?= *[,;\t|\n])' % (_INSIDE, _INSIDE)
)
_LONG_LINE, _BLOCK = 1000, 1 << 18  # bytes
Column: TypeAlias = np.ndarray | pd.Categorical


def _only(data: bytes, kept: bytes) -> bytes:
    """These bytes, the line breaks, and the quotes that have something between them."""
    others = bytes(set(range(256)) - set(kept + b'"\n'))
    return data.translate(None, others).replace(b'""', b"")


def _starts(data: bytes) -> Integers:
    """Where each line starts. A block at a time fits in the cache."""
    text = np.frombuffer(data, np.uint8)
    blocks = range(0, len(text), _BLOCK)
    found = (at + 1 + np.flatnonzero(text[at : at + _BLOCK] == 10) for at in blocks)
    return np.concatenate([[0], *found])


class Lines:
    """The lines of a UTF-8 text, from 0. A line break inside quotes is a space."""

    def __init__(self, data: bytes) -> None:
        if b"\r" in data:
            data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        data = data if data.endswith(b"\n") else data + b"\n"
        if b'"' in data and b'"' in _only(data, b""):
            data = _QUOTED_CELL.sub(lambda cell: cell[0].replace(b"\n", b" "), data)
        self.data, self._starts, self.separator = data, _starts(data), ","

    def __len__(self) -> int:
        return len(self._starts) - 1

    def __getitem__(self, index: int) -> str:
        return self.data[self._starts[index] : self._starts[index + 1] - 1].decode()

    def cells(self, index: int) -> list[str]:
        """One line's cells, without quotes or outer spaces."""
        line = [self[index]]
        reader = csv.reader(line, delimiter=self.separator, skipinitialspace=True)
        try:
            return [cell.strip() for cell in next(reader)]
        except csv.Error:  # one enormous cell: this is not the separator
            return line

    def text(self, index: int) -> str:
        """What a line says, without its separators."""
        return " ".join(filter(None, self.cells(index)))

    def without(self, pattern: bytes, start: int) -> list[int]:
        """The lines after ``start`` that do not begin with the pattern."""
        if len(self.data) > _LONG_LINE * len(self):  # a step a line beats a search
            begins, starts = re.compile(pattern).match, self._starts.tolist()
            later = range(start + 1, len(self))
            return [index for index in later if not begins(self.data, starts[index])]
        search = re.compile(rb"\n(?!" + pattern + rb")")
        found = search.finditer(self.data, int(self._starts[start]))
        return self._starts.searchsorted([each.end() for each in found][:-1]).tolist()

    def widths(self, indices: Integers) -> Integers:
        """The number of cells on each of these lines."""
        bare = re.sub(rb'"[^"\n]*"', b"", _only(self.data, self.separator.encode()))
        starts = _starts(bare)
        unpaired = starts.searchsorted([m.end() for m in re.finditer(b'"', bare)]) - 1
        widths = np.diff(starts)
        for index in np.intersect1d(unpaired, indices):
            if _OPEN_QUOTE.search(self[index].encode()):
                text = f"Row {index + 1} opens a quotation mark. Close it or remove it."
                raise InputError(text)
            widths[index] = len(self.cells(index))
        return widths[indices]

    def columns(
        self, indices: Integers, width: int, dtype: dict[int, str], **how: object
    ) -> dict[int, Column]:
        """These lines as an array a column. ``how`` goes to ``pandas.read_csv``."""
        pieces = self._pieces(indices, width)
        # pandas would decode a BytesIO, and encode it again.
        stream = SimpleNamespace(read=lambda _: next(pieces, b""))
        how |= {"skipinitialspace": True, "keep_default_na": False, "header": 0}
        how |= {"sep": self.separator, "names": range(width), "dtype": dtype}
        with (
            warnings.catch_warnings(action="ignore", category=pd.errors.DtypeWarning),
            suppress(pd.errors.ParserError),
        ):
            frame = pd.read_csv(stream, **how)
            # A first row with a cell too many would become the index.
            if frame.index.equals(pd.RangeIndex(len(indices))):
                return {
                    c: x.array if dtype.get(c) == "category" else x.to_numpy()
                    for c, x in frame.items()
                }
        raise self.stray_quote(indices)

    def stray_quote(self, indices: Integers) -> InputError:
        """The error for lines that pandas splits otherwise than their quotes do."""
        cell = rf'(?: *"(?:[^"]|"")*+" *|[^"{self.separator}]*+)'
        sound = re.compile(rf"{cell}(?:[{self.separator}]{cell})*+")
        faulty = (i for i in indices if '"' in self[i] and not sound.fullmatch(self[i]))
        return InputError(
            f"Row {next(faulty, indices[0]) + 1} has a quotation mark out of place. "
            "Put each pair around one whole cell."
        )

    def _pieces(self, indices: Integers, width: int) -> Iterator[bytes]:
        """A heading that gives pandas the width, then the lines, a block at a time."""
        yield self.separator.join("x" * width).encode() + b"\n"
        for run in np.split(indices, np.flatnonzero(np.diff(indices) > 1) + 1):
            end = self._starts[run[-1] + 1]
            for start in range(self._starts[run[0]], end, _BLOCK):
                yield self.data[start : min(start + _BLOCK, end)]
