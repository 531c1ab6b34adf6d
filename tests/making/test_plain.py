"""MyST becomes plain Markdown, and keeps its numbers."""

import re

import nbformat
import pytest
from pages import CHAPTERS, text_of

from beyond_markowitz_book.cli import main
from beyond_markowitz_book.notebooks.myst import Book
from beyond_markowitz_book.sources import PublishingError

THEOREM = """\
:::{prf:theorem} Twice
:label: thm-twice

$$
y = x
+ x
$$ (eq-twice)
:::"""


@pytest.fixture
def book(tmp_path):
    (tmp_path / "book").mkdir()
    (tmp_path / "book/1-b.md").write_text(
        ":::{exercise} Try\n:label: ex-try\n\nGo.\n:::"
    )
    (tmp_path / "book/2-a.md").write_text(f"$$\nx\n$$ (eq-first)\n\n{THEOREM}")
    return Book([tmp_path / "book" / name for name in ("1-b.md", "2-a.md")])


def test_an_equation_inside_a_theorem_is_counted_in_its_turn(book):
    assert book["eq-twice"].body == "y = x\n+ x"
    assert book.plain(THEOREM) == (
        "> **Theorem 2.1 (Twice)**\n>\n"
        "> $$ \\begin{equation*} y = x + x \\tag{2.2} \\end{equation*} $$\n"
    )


def test_references_become_words_and_links_but_code_is_left_alone(book):
    code = "\n\n```python\n'{eq}`eq-first`'\n```"
    text = "- By {eq}`eq-first`,\n  see {ref}`ex-try`."
    expected = "- By (2.1),\n  see [Exercise 1.1](1-b.md)."
    assert book.plain(text + code, "2-a.md") == expected + code


def test_a_solution_is_folded(book):
    assert book.plain(":::{solution} ex-try\n:class: dropdown\n\nSo.\n:::") == (
        "<details><summary><b>Solution to Exercise 1.1</b></summary><!-- -->\n\n"
        "So.\n\n<!-- --></details><!-- -->\n"
    )


@pytest.mark.parametrize("text", ["{eq}`odd`", "{odd}`x`", ":::{odd}\nx\n:::"])
def test_what_has_no_plain_form_is_named(book, text):
    with pytest.raises(PublishingError, match="odd"):
        book.plain(text)


def test_lab_writes_the_same_code_with_no_myst_and_the_wheel(tmp_path):
    (tmp_path / "index.ipynb").write_text("mine")
    assert main(["lab", str(tmp_path), "--plain", "--no-launch"]) == 0
    assert (tmp_path / "index.ipynb").read_text() == "mine"
    (wheel,) = tmp_path.glob("*.whl")
    for path in CHAPTERS:
        copy = tmp_path / path.name
        notebook = nbformat.read(copy, 4)
        nbformat.validate(notebook)
        install, prose = notebook.cells[0].source, text_of(copy, "markdown")
        assert wheel.name in install
        assert text_of(copy, "code") == f"{install}\n\n{text_of(path, 'code')}"
        assert re.findall(r":::|\{[\w:]+\}`|:label:|\$\$ \(eq-", prose) == []
        assert prose.count("Solution to") == text_of(path, "markdown").count(
            "{solution}"
        )
