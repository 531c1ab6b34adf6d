"""Link each term's first use in a chapter to the glossary, and renumber links.

Run ``python scripts/link_terms.py`` after editing a chapter or the glossary. With
``--dry-run`` it writes nothing, and shows every link in its sentence.
"""

import argparse
import json
import re
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from beyond_markowitz_book.notebooks.myst import Book
from beyond_markowitz_book.sources import PublishingError, whole_file

BOOK = Path(__file__).parents[1] / "book"

# Everyday words, and terms with two meanings: the chapters in which each has the
# glossary's sense. Where such a chapter has one in bold, that is the use to link.
ONLY_IN: dict[str, set[int]] = {
    "Alpha": {14, 21},
    "Basket": {10},
    "Bet": {1, 7, 16},
    "Bias": {9, 12, 13},
    "Bind": {2, 5, 6, 18},
    "Bond": {4},
    "Box": {6},
    "Budget": {1, 10},
    "Cap": {10},
    "Capacity": {18},
    "Capital": {5},
    "Cash": {1},
    "Confidence": {2, 3, 4, 5, 6, 7, 11, 13, 16, 17},
    "Corner of a box": {6},
    "Coverage": {9},
    "Criterion": {1},
    "Cushion": {19},
    "Decay": {20},
    "Default": {2, 3, 4},
    "Desk": {4, 5},
    "Drift": {12, 18},
    "Exposure": {3},
    "Factor": {14},
    "Family": {3, 4, 6, 7, 9, 11, 12, 13},
    "Floor": {2, 4, 19},
    "Free asset": {10},
    "Horizon": {7, 19},
    "Hurdle": {10},
    "Loss": {4, 11},
    "Marginal cost": {10},
    "News": {15},
    "Noise": {12},
    "Nominal": {6},
    "Path": {18},
    "Policy": {19},
    "Portfolio": {1},
    "Premium": {6, 14, 15, 19},
    "Prior": {12, 15},
    "Record": {21},
    "Regime": {5},
    "Reserve": {11},
    "Return": {1},
    "Shock": {3, 20},
    "Shortfall": {2, 19},
    "Shrinkage intensity": {12, 15},
    "Shrinkage target": {12},
    "Simulation": {11},
    "Size factor": {14},
    "Slope parameter": {1, 7, 9, 13},
    "Split": {13},
    "Spread": {17},
    "Strategy": {12},
    "Tail": {3, 11},
    "Threshold of luck": {21},
    "Trial": {21},
    "Unbounded": {2, 6, 10, 19},
    "Value factor": {14},
    "View": {15, 16},
    "Weight": {1},
}
# What the chapters also call a term, besides its plural and its abbreviation.
ALSO: dict[str, list[str]] = {
    "Corner of a box": ["corner"],
    "Effective number of days": ["effective number"],
    "Efficient portfolio": ["efficient frontier"],
    "Elliptical distribution": ["elliptical"],
    "Expected shortfall": ["CVaR"],
    "GARCH": ["GARCH(1,1)"],
    "Global minimum variance portfolio": [
        "global minimum variance",
        "minimum-variance portfolio",
    ],
    "Kataoka's criterion": ["Kataoka's portfolio"],
    "Rebalancing": ["rebalance"],
    "Roy's criterion": ["Roy's portfolio"],
    "Shrinkage intensity": ["intensity"],
    "Shrinkage target": ["target"],
    "Size factor": ["size"],
    "Slope parameter": ["slope"],
    "Spherical distribution": ["spherical"],
    "Student-t distribution": ["Student-t"],
    "Telser's criterion": ["Telser's portfolio"],
    "Threshold of luck": ["threshold"],
    "Value factor": ["value"],
}

_NOT_PROSE = re.compile(
    r"^ *(`{3,}).*?^ *\1$|\$\$.*?\$\$(?: \(\S+\))?|\$[^$]+\$|(?:\{[\w:-]+\})?`[^`]+`"
    r"|^ *(?:#|:|\||\(\S+\)=)[^\n]*|\[(?:[^\[\]]|\[[^\[\]]*\])*\]\([^()]*\)|<[^<>\n]+>",
    re.DOTALL | re.MULTILINE,
)
_ASIDE = re.compile(
    r"^(:{3,})\{admonition\} Second reading: .*?^\1$", re.DOTALL | re.MULTILINE
)
_TERM_LINK = re.compile(r"\[([^\[\]]+)\]\(glossary\.md#([\w-]+)\)")
_NUMBER_LINK = re.compile(
    r"\[(?:[A-Z][a-z]+ \d+\.\d+|\(\d+\.\d+\))\]"
    r"(\(\d\d-[\w-]+\.ipynb#((?:thm|eq|eg|ex)-[\w-]+)\))"
)

Cell = dict[str, Any]


@dataclass(frozen=True)
class Term:
    """An entry of the glossary, and a pattern for all the ways of writing it.

    Each of those starts with one of the ``stems``, which are far quicker to look for.
    """

    name: str
    anchor: str
    pattern: re.Pattern[str]
    stems: frozenset[str]


def _spellings(name: str) -> str:
    if re.fullmatch(r"[A-Z]\w*[A-Z]", name):
        return f"(?-i:{name}s?)"
    words = r"[ -]".join(map(re.escape, re.split("[ -]", name)))
    for singular, plural in ("y", "ies"), ("rix", "rices"), ("rion", "ria"):
        if words.endswith(singular):
            return f"{words.removesuffix(singular)}(?:{singular}|{plural})"
    return words + ("(?:es)?" if name.endswith(("s", "x", "ch")) else "s?")


def terms_of(glossary: str) -> list[Term]:
    """The entries, from headings such as ``### Value at risk (VaR)``."""
    terms = []
    for heading in re.findall(r"^### (.+)", glossary, re.MULTILINE):
        name, _, short = heading.removesuffix(")").partition(" (")
        forms = sorted(filter(None, [name, short, *ALSO.get(name, [])]), key=len)
        either = "|".join(map(_spellings, reversed(forms)))
        pattern = re.compile(rf"(?<![\w-])(?:{either})(?![\w-])", re.IGNORECASE)
        anchor = re.sub(r"[^\w-]", "", heading.lower().replace(" ", "-"))
        stems = frozenset(re.split("[ -]", x.lower())[0][:4] for x in forms)
        terms.append(Term(name, anchor, pattern, stems))
    return terms


def _uses(text: str, terms: list[Term]) -> Iterator[tuple[Term, int, int]]:
    """Each term in the prose, with its span, unless it is part of a longer term."""
    prose = _NOT_PROSE.sub(lambda x: "\0" * len(x[0]), text)
    lower = prose.lower()
    likely = [term for term in terms if any(x in lower for x in term.stems)]
    found = [(term, *x.span()) for term in likely for x in term.pattern.finditer(prose)]
    reached = 0
    for term, start, end in sorted(found, key=lambda x: (x[1], -x[2])):
        if start >= reached:
            reached = end
            yield term, start, end


def _readings(cells: list[Cell]) -> Iterator[tuple[int, bool]]:
    """Each Markdown cell but the solutions, and whether it is in the first reading."""
    fold, exercises = 0, False
    for place, cell in enumerate(cells):
        tags = cell["metadata"].get("tags", [])
        if cell["cell_type"] != "markdown" or "solution" in tags:
            continue
        text = "".join(cell["source"])
        heading = re.match(r"(#+) .*(\n\n\*Second reading\.\*)?", text)
        if heading and (not fold or len(heading[1]) <= fold):
            fold = len(heading[1]) if heading[2] else 0
        exercises = exercises or "## Exercises" in text
        yield place, not (fold or exercises)


def link_terms(cells: list[Cell], chapter: int, terms: list[Term]) -> dict[int, str]:
    """The text of each cell that may hold links, with each term linked once."""
    wanted = {x.anchor: x for x in terms if chapter in ONLY_IN.get(x.name, {chapter})}

    def unlinked(link: re.Match[str]) -> str:
        ours = link[2] in wanted and wanted[link[2]].pattern.fullmatch(link[1])
        return link[1] if ours else link[0]

    texts, candidates = {}, []
    for place, first in _readings(cells):
        text = texts[place] = _TERM_LINK.sub(unlinked, "".join(cells[place]["source"]))
        asides = [range(*x.span()) for x in _ASIDE.finditer(text)]
        for term, start, end in _uses(text, terms):
            later = not first or any(start in x for x in asides)
            bold = text[:start].endswith("**") and text[end:].startswith("**")
            defined = bold and term.name in ONLY_IN
            candidates.append((not defined, later, place, start, end, term.anchor))
    by_hand = {x for text in texts.values() for _, x in _TERM_LINK.findall(text)}
    chosen: dict[str, tuple[int, int, int]] = {}
    for *_, place, start, end, anchor in sorted(candidates):
        if anchor in wanted and anchor not in by_hand:
            chosen.setdefault(anchor, (place, start, end))
    # From the end, so that the earlier spans stay true.
    for anchor in sorted(chosen, key=chosen.__getitem__, reverse=True):
        place, start, end = chosen[anchor]
        text = texts[place]
        link = f"[{text[start:end]}](glossary.md#{anchor})"
        texts[place] = text[:start] + link + text[end:]
    return texts


def renumbered(text: str, book: Book) -> str:
    """``text`` with the true number in each link to a result or an equation."""
    return _NUMBER_LINK.sub(lambda x: f"[{book[x[2]].name}]{x[1]}", text)


def _dumped(notebook: dict[str, Any]) -> str:
    return json.dumps(notebook, indent=1, ensure_ascii=False) + "\n"


def revisions(folder: Path) -> dict[Path, str]:
    """The new content of each chapter that would change."""
    chapters = sorted(folder.glob("[0-9][0-9]-*.ipynb"))
    terms = terms_of((folder / "glossary.md").read_text("utf-8"))
    book, revised = Book(chapters), {}
    for path in chapters:
        old = path.read_text("utf-8")
        notebook = json.loads(old)
        if _dumped(notebook) != old:
            raise PublishingError(f"{path} is not laid out as Jupyter saves it.")
        texts = link_terms(notebook["cells"], int(path.name[:2]), terms)
        for place, cell in enumerate(notebook["cells"]):
            source = "".join(cell["source"])
            if cell["cell_type"] == "markdown":
                text = renumbered(texts.get(place, source), book)
                if text != source:
                    cell["source"] = text.splitlines(keepends=True)
        if (new := _dumped(notebook)) != old:
            revised[path] = new
    return revised


def _show(content: str) -> None:
    for cell in json.loads(content)["cells"]:
        text = "".join(cell["source"])
        for link in [*_TERM_LINK.finditer(text), *_NUMBER_LINK.finditer(text)]:
            before = _TERM_LINK.sub(r"\1", text[: link.start()])[-40:]
            after = _TERM_LINK.sub(r"\1", text[link.end() :])[:25]
            print(" ", *f"{before}{link[0]}{after}".split())


def main() -> None:
    """Revise the chapters, or show what would change."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, default=BOOK)
    parser.add_argument("--dry-run", action="store_true", help="write nothing")
    options = parser.parse_args()
    try:
        revised = revisions(options.folder)
    except (PublishingError, OSError) as error:
        sys.exit(str(error))
    for path, content in revised.items():
        print(path.name)
        if options.dry_run:
            _show(content)
        else:
            with whole_file(path) as draft:
                draft.write_bytes(content.encode())


if __name__ == "__main__":
    main()
