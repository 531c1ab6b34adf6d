"""What a first reading must be, as far as a program can tell."""

import re
import subprocess
import sys

import nbformat
import pytest
from pages import CHAPTERS, PAGES, ROOT, is_folded, stem, text_of

each_chapter = pytest.mark.parametrize("path", CHAPTERS, ids=stem)
MARKED = re.compile(r"(#+) .*\n\n\*Second reading\.\* \S.*")
ASIDE = re.compile(
    r"^(:{3,})\{admonition\} Second reading: .*?^\1$", re.DOTALL | re.MULTILINE
)
HEADING = re.compile(r"^(#+) ", re.MULTILINE)
NOT_PROSE = re.compile(
    r"\$\$.*?\$\$|```.*?```|^\|.*?$|^:.*?$|(?<=\])\(.*?\)", re.S | re.M
)
INLINE = re.compile(r"\$[^$]+\$")
UNUSUAL = re.compile(
    r"(?<!fundamental )(?<!square-root )\blaws?\b(?! of large| of active)|\bmoods?\b"
    r"|\bstorm\w*|\bflatter(?:s|ed|ing)\b|\bsoftened\b|\bmend\w*|\bsated\b|\blopsided"
    r"|\bknife|\bin vain|\ball but (?:vanish|name)|\bstays? put|\btreble|\bdials?\b"
    r"|above and below(?=[,.]| by)|(?:small|tiny|large) beside|the text we worked from",
    re.IGNORECASE,
)


def first_reading(path):
    """The cells before the exercises, without the sections for a second reading."""
    depth = None
    for cell in nbformat.read(path, 4).cells:
        if cell.cell_type == "markdown":
            if "## Exercises" in cell.source:
                return
            levels = [len(marks) for marks in HEADING.findall(cell.source)]
            if depth and levels and min(levels) <= depth:
                assert cell.source.startswith("#"), "A fold must end between cells."
                depth = None
            if not depth and (marked := MARKED.fullmatch(cell.source)):
                depth = len(marked[1])
        if not depth:
            yield cell


def first_prose(path):
    cells = first_reading(path)
    return ASIDE.sub("", "\n\n".join(x.source for x in cells if x.cell_type != "code"))


def paragraphs(prose):
    parts = re.split(r"\n\s*\n|\n(?=- |\d\. )", NOT_PROSE.sub("", prose))
    return [x for x in parts if x.strip() and not x.startswith("#")]


@each_chapter
def test_it_is_about_three_thousand_words(path):
    words = INLINE.sub("x", " ".join(paragraphs(first_prose(path)))).split()
    assert 2400 <= len(words) <= 3400


@each_chapter
def test_few_paragraphs_have_five_formulas(path):
    for prose in first_prose(path), text_of(path, "markdown"):
        found = paragraphs(prose)
        dense = [x[:60] for x in found if len(INLINE.findall(x)) >= 5]
        assert len(dense) < len(found) / 20, dense


@each_chapter
def test_each_result_has_a_worked_example_in_its_section(path):
    prose = first_prose(path)
    assert prose.count("{prf:example}") >= 3
    for section in re.split(r"^## ", prose, flags=re.MULTILINE):
        results = re.findall(r"\{prf:(?:theorem|corollary|proposition|lemma)", section)
        assert section.count("{prf:example}") >= len(results), section[:40]


@each_chapter
def test_it_derives_with_sympy_and_needs_nothing_from_the_second(path):
    cells = [x for x in first_reading(path) if x.cell_type == "code"]
    shown = "\n\n".join(x.source for x in cells if not is_folded(x))
    assert re.search(r"sp\.(diff|solve|integrate|limit|series)\(", shown)
    assert "sp.Tuple" not in text_of(path, "code")
    command = [sys.executable, "-m", "ruff", "check", "--select", "F821", "-"]
    run = subprocess.run(command, input=shown, capture_output=True, encoding="utf-8")
    assert run.returncode == 0, run.stdout
    prose = first_prose(path)
    labels = re.findall(r"^:label: (\S+)|^\$\$ \((\S+)\)", prose, re.MULTILINE)
    used = re.findall(r"\{(?:eq|prf:ref)\}`((?:eq|thm)-[^`]+)`", prose)
    assert set(used) - {first or second for first, second in labels} == set()


@each_chapter
def test_a_second_reading_is_folded_in_jupyterlab_too(path):
    assert "Second reading" in text_of(path, "markdown")
    for cell in nbformat.read(path, 4).cells:
        collapsed = cell.metadata.get("jp-MarkdownHeadingCollapsed", False)
        assert collapsed == ("*Second reading.*" in cell.source)
        assert collapsed == bool(MARKED.fullmatch(cell.source)), cell.source[:60]
        for aside in ASIDE.finditer(cell.source):
            assert aside[0].split("\n")[1] == ":class: dropdown"


@each_chapter
def test_a_prediction_is_answered_in_a_whole_sentence(path):
    cells = nbformat.read(path, 4).cells
    for place in (n for n, x in enumerate(cells) if "**Predict.**" in x.source):
        reply = next(x for x in cells[place + 1 :] if x.cell_type == "markdown").source
        assert reply.startswith("**Answer.** "), reply[:60]
        sentence = re.split(r"[.:]\s", reply.removeprefix("**Answer.** "))[0]
        assert len(sentence.split()) >= 6, sentence


@each_chapter
def test_the_slides_have_the_worked_examples(path):
    deck = (ROOT / "book" / "slides" / f"{path.stem}.md").read_text("utf-8")
    assert len(re.findall(r"^\{\{eg-|^## Example", deck, re.MULTILINE)) >= 2


@pytest.mark.parametrize(
    "path", [*PAGES, *(ROOT / "book" / "slides").glob("*.md")], ids=lambda x: x.name
)
def test_the_words_are_the_standard_ones(path):
    text = path.read_text("utf-8")
    if path.suffix == ".ipynb":
        text = text_of(path, "markdown") + text_of(path, "code")
    labels = r"(?<=\])\(.*?\)|\b(?:eq|thm|eg|ex|fig|cell)-\d\d-[\w-]+|^\(.*\)=$"
    assert UNUSUAL.findall(re.sub(labels, "", text, flags=re.MULTILINE)) == []
