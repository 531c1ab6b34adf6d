"""The account of what the reader decided."""

import re
import sys
import textwrap
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Self

from beyond_markowitz.inputs.errors import InputError
from beyond_markowitz.inputs.text import html_table, listed, some

Notes = list[tuple[str, str]]

_TOPICS = ["Result", "File", "Table", "Layout", "Columns used", "Columns left out"]
_TOPICS += ["Values", "Dates", "Frequency", "Lines skipped", "Missing", "Rows lost"]
_TOPICS += ["Extremes"]
_MOST_NOTES = 8
_DATES = re.compile(r"\d{4}-\d\d-\d\d(?:, \d{4}-\d\d-\d\d)+")


class Report(tuple[tuple[str, str], ...]):
    """Pairs of a topic and what was decided about it. It shows as a table.

    It is a tuple so that pandas can carry it in ``attrs``, and write that as JSON.
    """

    __slots__ = ()

    def __deepcopy__(self, memo: object) -> Self:
        return self

    def _shown(self) -> Notes:
        """The pairs with their lists of dates cut short. The pairs hold them all."""
        return [(t, _DATES.sub(lambda m: some(m[0].split(", ")), x)) for t, x in self]

    def __repr__(self) -> str:
        indent = " " * (max(len(topic) for topic, _ in self) + 2)
        wrap = textwrap.TextWrapper(88, indent, indent, break_on_hyphens=False).fill
        return "\n".join(t + wrap(text)[len(t) :] for t, text in self._shown())

    def _repr_html_(self) -> str:
        table = html_table(("Topic", "What was decided"), self._shown())
        for tag in ("<td", "<th scope"):
            table = table.replace(tag, f'{tag[:3]} style="text-align:left"{tag[3:]}')
        return table

    def show(self) -> None:
        """Print the report, whatever letters the terminal lacks."""
        encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
        print(repr(self).encode(encoding, "backslashreplace").decode(encoding))


def compile_report(files: Sequence[tuple[str, Notes]], overall: Notes) -> Report:
    """One entry a topic. A note that holds for only some of the files names them."""
    holders: dict[tuple[str, str], list[str]] = {}
    for name, notes in files:
        for note in dict.fromkeys(notes):
            holders.setdefault(note, []).append(name)
    texts: dict[str, list[str]] = {topic: [] for topic in _TOPICS}
    for topic, text in overall:
        texts[topic].append(text)
    for (topic, text), names in holders.items():
        shared = len(names) == len(files)
        texts[topic].append(text if shared else f"{listed(names)}: {text}")
    for found in texts.values():
        if len(found) > _MOST_NOTES:
            found[_MOST_NOTES:] = [f"And {len(found) - _MOST_NOTES} more."]
    return Report((topic, " ".join(found)) for topic, found in texts.items() if found)


@contextmanager
def about(file: str) -> Iterator[None]:
    """Put a file's name before the errors that it causes."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{file}: {error}") from None


def counted(count: int, noun: str) -> str:
    """A count and its noun: "1 row", "2 rows"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def quoted(text: object) -> str:
    """A cell's text for a message, cut short if it is long."""
    text = str(text)
    return repr(text if len(text) <= 60 else text[:57] + "...")


def place(row: int, column: str) -> str:
    """Where a cell is, with rows numbered as an editor or a spreadsheet does."""
    return f"row {row}, column {quoted(column)}"
