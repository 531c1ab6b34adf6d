"""From paths, uploads, frames and archives to named bytes, within the size limit."""

import gzip
import io
import os
import zipfile
import zlib
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path, PurePath
from typing import IO, Any, TypeAlias

import pandas as pd

from beyond_markowitz.data.reading.report import about
from beyond_markowitz.inputs.errors import InputError
from beyond_markowitz.inputs.types import Columnar

SIZE_LIMIT = 1_000_000_000
ZIP, XLS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"

File: TypeAlias = str | os.PathLike[str] | bytes | IO[Any] | pd.DataFrame | Columnar
Files: TypeAlias = File | Mapping[str, File] | Iterable[File | Mapping[str, object]]

_DAMAGED = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError)
_OTHER_FORMATS: dict[bytes | tuple[bytes, ...], str] = {
    b"%PDF": "a PDF",
    b"PAR1": "a Parquet file",
    (b"\x89PNG", b"\xff\xd8\xff"): "an image",
}


def sources(given: Files) -> Iterator[tuple[str, bytes]]:
    """Each file's name, without its folder, and its content, loaded in its turn."""
    for name, item in _named(given):
        with about(name):
            try:
                yield from _unpacked(name, _content(item))
            except _DAMAGED as error:
                text = f"The file is damaged or locked ({error}). Download or save it "
                raise InputError(text + "again.") from None


def _named(given: object) -> Iterator[tuple[str, object]]:
    if isinstance(given, str) and "\n" in given:
        raise InputError("That is a table's text, not a path. Pass io.StringIO(text).")
    whole = bytes | bytearray | memoryview | pd.DataFrame | pd.Series
    if isinstance(given, str | os.PathLike):
        yield PurePath(given).name or str(given), given
    elif isinstance(given, Mapping):
        if "name" in given and "content" in given:  # one file of a FileUpload
            given = {given["name"]: given["content"]}
        yield from ((str(name), item) for name, item in given.items())
    elif isinstance(given, whole) or {"read", "columns"} & {*dir(given)}:
        name = getattr(given, "name", None)
        yield PurePath(name).name if isinstance(name, str) else "asset", given
    elif isinstance(given, Iterable):
        for item in given:
            yield from _named(item)
    else:
        yield "path_or_paths", given


def _check_size(size: int, verb: str = "holds") -> None:
    if size > SIZE_LIMIT:
        raise InputError(
            f"The file {verb} more than the limit of {SIZE_LIMIT / 1e6:,g} MB. Keep "
            "fewer assets or dates, or split it into several files."
        )


def _content(item: Any) -> bytes:
    if isinstance(item, pd.DataFrame | pd.Series):
        if isinstance(item.index, pd.PeriodIndex):
            item = item.set_axis(item.index.end_time.normalize())
        header = isinstance(item, pd.DataFrame) or [item.name or ""]
        numbered = item.index.equals(pd.RangeIndex(len(item)))
        item = item.to_csv(index=not numbered, header=header).encode()
    elif hasattr(item, "write_csv"):  # polars
        item = item.write_csv().encode()
    if isinstance(item, bytes | bytearray | memoryview):
        _check_size(memoryview(item).nbytes)
        return bytes(item)
    if hasattr(item, "read"):
        return _read_stream(item)
    if not isinstance(item, str | os.PathLike):
        raise InputError(
            f"Got {type(item).__name__} in place of a file. Give a path, an open file, "
            "bytes or a DataFrame, a list or dict of these, or a FileUpload's value."
        )
    if "://" in str(item):
        raise InputError("Nothing is downloaded. Save the file, and pass its path.")
    path = Path(os.path.expanduser(item))
    try:
        if path.is_dir():
            raise InputError("This is a folder. Pass sorted(Path(it).glob('*.csv')).")
        _check_size(path.stat().st_size)
        with path.open("rb") as stream:
            return stream.read() if path.is_file() else _read_stream(stream)
    except OSError as error:
        raise InputError(
            f"Cannot open {path.absolute()}: {error.strerror}. Check the path, and "
            "close the file in any program that has it open."
        ) from None


def _read_stream(stream: IO[Any] | gzip.GzipFile, verb: str = "holds") -> bytes:
    """What is left in a stream, read in steps so as to stop at the limit."""
    parts, size = [], 0
    try:
        while size <= SIZE_LIMIT and (part := stream.read(1 << 22)):
            parts.append(part.encode() if isinstance(part, str) else part)
            size += len(parts[-1])
    except ValueError as error:
        raise InputError(f"It cannot be read ({error}). Pass its path.") from None
    _check_size(size, verb)
    return b"".join(parts)


def _unpacked(name: str, content: bytes) -> Iterator[tuple[str, bytes]]:
    """The tables in an archive. A workbook is one too, and stays packed."""
    if content.startswith(b"\x1f\x8b"):
        stream = gzip.GzipFile(fileobj=io.BytesIO(content))
        yield name.removesuffix(".gz"), _plain(_read_stream(stream, "unpacks to"))
    elif not content.startswith(ZIP):
        yield name, _plain(content)
    else:
        archive = zipfile.ZipFile(io.BytesIO(content))
        _check_size(sum(entry.file_size for entry in archive.infolist()), "unpacks to")
        if {"xl/workbook.xml", "content.xml"} & {*archive.namelist()}:
            yield name, content
            return
        tables = [
            entry
            for entry in archive.namelist()
            if entry.lower().endswith((".csv", ".tsv", ".txt"))
            and not PurePath(entry).name.lower().startswith((".", "readme"))
        ]
        if not tables:
            raise InputError("This zip holds no CSV file. Save the table as CSV.")
        yield from ((PurePath(e).name, _plain(archive.read(e))) for e in tables)


def _plain(content: bytes) -> bytes:
    if content.startswith(ZIP):
        raise InputError("It holds another archive or a workbook. Unpack it first.")
    for signature, what in _OTHER_FORMATS.items():
        if content.startswith(signature):
            raise InputError(f"This is {what}. Save the table as CSV or xlsx.")
    return content
