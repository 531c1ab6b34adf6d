"""From an xlsx, xls or ods workbook to the CSV text of each sheet, row for row."""

import csv
import io
import re
import warnings
import zipfile
from typing import Any, NamedTuple

from beyond_markowitz.data.reading.numerals import shown_mark
from beyond_markowitz.data.reading.sources import XLS
from beyond_markowitz.data.reading.words import HINTS
from beyond_markowitz.inputs.arguments import is_number
from beyond_markowitz.inputs.errors import InputError

# In a number format, "%" scales unless it is quoted, escaped, a spacer or a fill.
_SCALED = re.compile(r'(?:[^"\\_*%]|"[^"]*"|[\\_*].)*%')


class Sheet(NamedTuple):
    """A UTF-8 text that may hold tables, and what its workbook says about it."""

    text: bytes
    name: str = ""
    from_1904: bool = False  # serial dates count from 1904, not from 1900
    hides_percent: bool = False  # 0.015 may be shown as 1.5%, and we cannot see it


def sheets(content: bytes, decimal: str | None) -> list[Sheet]:
    """Each visible worksheet. A formula gives the value that was last saved."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    found = []
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(_findable(content)))
        for sheet in book.sheets_metadata:
            shown = sheet.visible == SheetVisibleEnum.Visible
            if not shown or sheet.typ != SheetTypeEnum.WorkSheet:
                continue
            rows = book.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False)
            texts = [cell for row in rows for cell in row if isinstance(cell, str)]
            # True numbers are written with the decimal mark of those held as text.
            mark = decimal or shown_mark(texts) or "."
            hinted = any(map(HINTS["percent"].search, {sheet.name, *texts}))
            hidden = hinted and not _show_percent(content, sheet.name, rows, mark)
            text = _as_csv(rows, mark)
            found.append(Sheet(text, sheet.name, _from_1904(content), hidden))
    except Exception as error:  # neither library has one class for a damaged file
        raise InputError(
            f"The workbook is damaged or has a password ({error}). Save it again as "
            "xlsx or CSV."
        ) from None
    return found


def _findable(content: bytes) -> bytes:
    """An xls whose directory lists only its workbook: some are not in name order."""
    if not content.startswith(XLS):
        return content
    size, patched = 1 << content[30], bytearray(content)
    root = size * (1 + int.from_bytes(content[48:52], "little"))
    for number, at in enumerate(range(root, root + size, 128)):
        if content.startswith("Workbook\0".encode("utf-16-le"), at):
            patched[root + 76 : root + 80] = number.to_bytes(4, "little")  # its child
            patched[at + 68 : at + 76] = b"\xff" * 8  # which has no siblings
    return bytes(patched)


def _from_1904(content: bytes) -> bool:
    if content.startswith(XLS):  # the DATEMODE record
        return b"\x22\x00\x02\x00\x01\x00" in content
    archive = zipfile.ZipFile(io.BytesIO(content))
    part = "content.xml" if "content.xml" in archive.namelist() else "xl/workbook.xml"
    flag = rb"""date1904=["'](?:1|true)|null-date[^>]*["']1904-"""
    return re.search(flag, archive.read(part)) is not None


def _show_percent(content: bytes, name: str, rows: list[list[Any]], mark: str) -> bool:
    """Write cells shown as 1.5% so, if openpyxl can read the formats: calamine cannot.

    Otherwise 0.015 under the heading "Return (%)" would be divided once more.
    """
    from openpyxl.reader.excel import ExcelReader

    try:
        with warnings.catch_warnings(action="ignore"):  # about styles, not values
            reader = ExcelReader(io.BytesIO(content), read_only=True)
            reader.read_chartsheet = lambda *_: None  # an empty one would stop it
            reader.read()
            (sheet := reader.wb[name]).reset_dimensions()  # exporters misstate them
            for row, cells in zip(rows, sheet.iter_rows(), strict=False):
                for at, (value, cell) in enumerate(zip(row, cells, strict=False)):
                    if is_number(value) and _SCALED.match(cell.number_format):
                        row[at] = _text(100 * value, mark) + "%"
    except (KeyError, OSError, ValueError, zipfile.BadZipFile):  # xls, ods or Strict
        return False
    return True


def _as_csv(rows: list[list[Any]], mark: str) -> bytes:
    output = io.StringIO()
    writer = csv.writer(output, delimiter="," if mark == "." else ";")
    writer.writerows([_text(cell, mark) for cell in row] for row in rows)
    return output.getvalue().encode()


def _text(cell: object, mark: str) -> str:
    if isinstance(cell, float):
        return repr(cell).removesuffix(".0").replace(".", mark)
    return " ".join(str(cell).replace("\0", "").split())
