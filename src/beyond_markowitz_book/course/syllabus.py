"""Which chapters each problem of the sheets and each part of the exam needs."""

from collections.abc import Collection
from dataclasses import dataclass

ALL_CHAPTERS = range(1, 22)
SHEET_NEEDS: dict[str, list[set[int]]] = {
    "frontier": 6 * [{1}],
    "safety": [{2}, {2, 3}, {3}, {2, 3}, {2, 3}, {2, 3}],
    "utility": [{7}, {7}, {8}, {8}, {8}, {7, 8}],
    "limits": [{6}, {6}, {6}, {10}, {10}, {6, 10}],
    "losses": [{5}, {4}, {11}, {11}, {5}, {5, 11}],
    "estimation": [{9}, {9}, {9}, {12}, {13}, {12}],
    "factors": [{14}, {14}, {15}, {15}, {16}, {15}],
    "budgets": [{17}, {17}, {18}, {18}, {19}, {19}],
    "records": [{20}, {20}, {21}, {21}, {21}, {20, 21}],
}
# For each part of the exam: its marks, and its chapters.
_EXAM = {
    "1a": (6, {1}),
    "1b": (6, {1}),
    "1c": (8, {1}),
    "2a": (4, {4}),
    "2b": (7, {2, 4}),
    "2c": (4, {2, 4, 5}),
    "2d": (5, {3, 4}),
    "3a": (7, {7}),
    "3b": (8, {9}),
    "3c": (5, {9, 12}),
    "4a": (7, {14, 15}),
    "4b": (6, {14, 15}),
    "4c": (7, {16}),
    "5a": (8, {17}),
    "5b": (5, {19}),
    "5c": (7, {19}),
}
_MINUTES_A_MARK = 1.2


def problems_for(sheet: str, chapters: Collection[int]) -> dict[int, set[int]]:
    """The numbers of a sheet's problems that these chapters allow, with their needs."""
    numbered = enumerate(SHEET_NEEDS[sheet], 1)
    return {n: needs for n, needs in numbered if needs <= set(chapters)}


@dataclass(frozen=True)
class Paper:
    """The exam's parts that a course can set, numbered again without gaps.

    A part is named as in the whole paper, such as "2b", and a question as "2".
    """

    chapters: Collection[int] = ALL_CHAPTERS

    def parts(self, name: str = "") -> list[str]:
        """Those of a question, or of the paper; or the one part, if it is set."""
        fit = (x for x, (_, needs) in _EXAM.items() if needs <= set(self.chapters))
        return [x for x in fit if x.startswith(name)]

    def marks(self, name: str = "") -> int:
        """The marks of a part, of a question, or of the paper."""
        return sum(_EXAM[x][0] for x in self.parts(name))

    def number(self, question: str) -> int:
        """What the paper calls a question."""
        return len({x[0] for x in self.parts() if x[0] <= question})

    def letter(self, part: str) -> str:
        """What the paper calls a part of its question."""
        return f"({'abcd'[self.parts(part[0]).index(part)]})"

    @property
    def minutes(self) -> int:
        """The time allowed, rounded up to five minutes."""
        return 5 * -int(-self.marks() * _MINUTES_A_MARK // 5)
