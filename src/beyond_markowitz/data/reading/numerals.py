"""Numbers as people write them: 1,234.5 or 1.234,5 or $12 or (0.3%)."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np

from beyond_markowitz.data.reading.report import quoted
from beyond_markowitz.data.reading.words import CELLS
from beyond_markowitz.inputs.errors import InputError
from beyond_markowitz.inputs.types import Array

MISSING = CELLS["missing"]

_SIGNS = "$€£¥₹₽₴₩"
_CURRENCY = (
    rf"(?:(?:US|R|C|A|HK)?[{_SIGNS}]|{'|'.join(CELLS['currencies'].split())}|zł|kr)"
)
_MISSING = re.compile(
    rf"^ *(?:{'|'.join(map(re.escape, MISSING))}) *$", re.MULTILINE | re.IGNORECASE
)
_LETTER_CODE = re.compile(r"(?m)^ *\.?[A-Z] *$")  # CRSP and SAS say why it is missing
_DASHES = str.maketrans("−–—’", "---'", "\u200b\u200e\u200f")
_ONES = bytes.maketrans(b"0123456789", b"1" * 10)
# 0,123 has the shape of a thousand, but is none.
_ZERO_GROUP = {
    mark: re.compile(rf"0(?<![\d,.']0)\d{{0,2}}[{group} ']\d")
    for mark, group in (".,", ",.")
}
_NOT_IN_A_FLOAT = bytes(set(range(256)) - set(b"0123456789.e-\n"))


def _grammar(mark: str) -> str:
    point, group = re.escape(mark), "[, ']" if mark == "." else "[. ']"
    # A middle group of two digits is the Indian way: 12,34,567.
    grouped = rf"[1-9]\d{{0,2}}(?:{group}\d\d(?={group}))*(?:{group}\d{{3}})+"
    digits = rf"(?:\d++(?!{group}\d)|{grouped}|(?={point}\d))(?:{point}\d*+)?"
    amount = rf"{digits}(?:[eE][-+]?\d+)?(?: ?%| ?{_CURRENCY})?"
    signed = rf"(?:[-+]?(?:{_CURRENCY} ?)?|{_CURRENCY} ?-){amount}"
    return (
        rf" *+'?(?:{signed}|{amount}-|(?:{_CURRENCY} ?)?\({_CURRENCY}?{amount}\)%?) *+"
    )


_NUMBER = {mark: re.compile(_grammar(mark), re.ASCII) for mark in ".,"}
_STRAY = {
    mark: re.compile(rf"\n(?!(?:{_grammar(mark)})?(?:\n|\Z))", re.ASCII)
    for mark in ".,"
}


class Numbers(NamedTuple):
    """A column's values as written, and whether they bore a percent or money sign."""

    values: Array
    percent: bool = False
    money: bool = False


def _plain(text: str) -> str:
    """Full-width digits, no-break spaces and typographic minus signs as ASCII."""
    if text.isascii():
        return text
    return unicodedata.normalize("NFKC", text).translate(_DASHES)


def is_missing(cell: str) -> bool:
    """Whether a cell is empty, or one of the usual ways to say so."""
    return _MISSING.fullmatch(_plain(cell)) is not None


def marks(cell: str) -> str:
    """The decimal marks with which a cell is a number: none, one or both."""
    cell = _plain(cell)
    return "".join(mark for mark in ".," if _NUMBER[mark].fullmatch(cell))


def shown_mark(cells: Iterable[str]) -> str | None:
    """The decimal mark of most of the first cells that can be read only one way."""
    found = (marks(cell) for cell in cells if "." in cell or "," in cell)
    votes = list(islice((each for each in found if len(each) == 1), 25))
    return max(".,", key=votes.count) if votes else None


def read(cells: Sequence[str], mark: str, where: Callable[[int], str]) -> Numbers:
    """A column of text as numbers. It is checked and cleaned as one string."""
    text = _plain("\n".join(["", *cells]))
    # With 1 for each digit, few lines differ, and only those need be checked.
    shapes = b"\n".join([b"", *set(text.encode().translate(_ONES).split(b"\n"))])
    if _STRAY[mark].search(shapes.decode()) or _ZERO_GROUP[mark].search(text):
        text = _LETTER_CODE.sub("", _MISSING.sub("", text))
        if stray := _STRAY[mark].search(text):
            index = text.count("\n", 0, stray.start())
            raise _not_a_number(cells[index], mark, where(index))
    bare = text
    others = text.encode().translate(None, b"0123456789.,-\n").decode()
    if money := re.search(rf"[{_SIGNS}A-DF-Za-df-z]", others) is not None:
        bare = re.sub(_CURRENCY, "", text) if "E" in text else text
    if mark == ",":
        bare = bare.replace(".", "").replace(",", ".")
    digits = bare.replace("(", "-").replace("E", "e").encode()
    digits = digits.translate(None, _NOT_IN_A_FLOAT)
    if b"-\n" in digits or digits.endswith(b"-"):  # accounts write 1.5- for -1.5
        digits = re.sub(rb"(?m)^(.+)-$", rb"-\1", digits)
    parts = digits.split(b"\n")[1:]
    filled = parts if all(parts) else (part or b"nan" for part in parts)
    values = np.fromiter(map(float, filled), float)
    percent = "%" in text
    if percent and text.count("%") < np.count_nonzero(~np.isnan(values)):
        signed = np.array(["%" in cell for cell in text.split("\n")[1:]])
        if (unsigned := ~signed & (np.abs(values) > 0)).any():
            index = int(unsigned.argmax())
            raise InputError(
                f"{quoted(cells[index])} in {where(index)} has no "
                "percent sign, and others in that column have one. Write them alike."
            )
    return Numbers(values, percent, money)


def _not_a_number(cell: str, mark: str, where: str) -> InputError:
    if other := marks(cell):
        return InputError(
            f"{quoted(cell)} in {where} has the decimal mark {other!r}, and the file "
            f"is read with {mark!r}. Write all numbers alike, or pass "
            f"decimal={other!r}."
        )
    return InputError(
        f"{quoted(cell)} in {where} is not a number. Correct it, or empty the cell if "
        "the value is missing."
    )
