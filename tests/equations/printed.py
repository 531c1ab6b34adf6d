"""Finding the printed formulas, judging them in their worlds, and spoiling them."""

import importlib
import re
from dataclasses import dataclass

import numpy as np
from pages import CHAPTERS, ROOT, text_of

from equations.algebra import STANDARD, keyed, related
from equations.reading import UnreadableError, evaluate
from equations.tokens import CONNECTIVES, RELATIONS, statements, symbol
from equations.worlds import CASES

DISPLAY = re.compile(r"^\$\$\n(.*?)\n\$\$(?: \((\S+)\))?", re.DOTALL | re.MULTILINE)
_RESULT = re.compile(
    r"^:::\{prf:(?!example).*?\n:label: (\S+)(.*?)^:::", re.DOTALL | re.MULTILINE
)
EXAMPLE = re.compile(r"^:::\{prf:example.*?^:::", re.DOTALL | re.MULTILINE)
_INLINE = re.compile(r"\$([^$]+)\$")
_ARITHMETIC = re.compile(r"=.*(?:[-+/]|frac|sqrt)|(?:[-+/]|frac|sqrt).*=", re.DOTALL)


@dataclass(frozen=True)
class Formula:
    chapter: str
    label: str
    statements: tuple

    def __str__(self):
        return f"{self.chapter}-{self.label}"


def _formula(chapter, label, pieces):
    found = tuple(part for piece in pieces for part in statements(piece))
    return [Formula(chapter, label, found)] if found else []


def _of_chapter(path):
    """Numbered equations, and the inline formulas in the statements of results."""
    prose, found = text_of(path, "markdown"), []
    for latex, label in DISPLAY.findall(prose):
        found += _formula(path.name[:2], label, [latex] if label else [])
    for label, body in _RESULT.findall(prose):
        inline = _INLINE.findall(DISPLAY.sub("", body))
        found += _formula(path.name[:2], label, filter(_ARITHMETIC.search, inline))
    return found


def _of_sheet():
    """The sheet's opening, and the first two cells of each row, by its chapter."""
    text = (ROOT / "book" / "formulas.md").read_text(encoding="utf-8")
    opening = text.partition("\n|")[0]
    inline = _INLINE.findall(DISPLAY.sub("", opening))
    pieces = [latex for latex, _ in DISPLAY.findall(opening)]
    found = _formula("01", "sheet: opening", pieces + [x for x in inline if "=" in x])
    for name, cell, chapter in re.findall(
        r"^\| (.*?) \| (.*?) \| .*? \| \[\d+\]\((\d\d)", text, re.MULTILINE
    ):
        defined = [x for x in _INLINE.findall(name) if "=" in x]
        label = "sheet: " + re.sub(r"[$\\]", "", re.sub(r", \$.*=.*", "", name))
        found += _formula(chapter, label, defined + _INLINE.findall(cell))
    return found


FORMULAS = [found for path in CHAPTERS for found in _of_chapter(path)] + _of_sheet()


def definitions(chapter):
    """Load a chapter's worlds, and return the labels that it exempts, with reasons."""
    return getattr(_worlds(chapter), "DEFINITIONS", {})


def still_true(chapter):
    """The labels in which some sign can flip and leave a true statement, and why."""
    return getattr(_worlds(chapter), "STILL_TRUE", {})


def _worlds(chapter):
    return importlib.import_module(f"equations.chapter_{chapter}")


def judge(formula, part, tokens):
    """Raise unless these tokens hold in every world of this part of the formula."""
    worlds = [
        world
        for which, worlds in CASES[formula.label]
        if which in (None, part)
        for world in worlds()
    ]
    written = f"{formula.label}[{part}], {' '.join(tokens)}"
    assert worlds, f"No world is given for {written}"
    for number, world in enumerate(worlds):
        values = keyed(STANDARD | world)
        with np.errstate(all="ignore"):
            result = evaluate(tokens, values)
        if not isinstance(result, bool):
            result = related([result], "=", [values[symbol("value")]], values)
        assert result, f"False in world {number}: {written}"


def mutants(tokens):
    """The statement with one sign flipped, or with a minus put after an equals sign."""
    for place, token in enumerate(tokens):
        before, after = tokens[:place], tokens[place + 1 :]
        if token in "+-":
            yield (*before, "-" if token == "+" else "+", *after)
        elif token == "=" and after[:1] != ("-",) and not _is_zero(after):
            yield (*before, "=", "-", *after)


def _is_zero(tokens):
    return tokens[0] == "0" and set(tokens[1:2]) <= RELATIONS | CONNECTIVES | {")"}


def fates(formula):
    """Each mutant, and whether it was found "false", "unreadable" or "missed"."""
    exempt = formula.label in definitions(formula.chapter)
    for part, tokens in enumerate(formula.statements):
        for mutant in mutants(tokens):
            fate = "missed"
            try:
                exempt or judge(formula, part, mutant)
            except UnreadableError:
                fate = "unreadable"
            except (AssertionError, ArithmeticError, ValueError, StopIteration):
                fate = "false"
            yield fate, " ".join(mutant)
