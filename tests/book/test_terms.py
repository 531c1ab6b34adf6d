"""The chapters' links to the glossary, and the script that makes them."""

import re
import runpy

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from pages import ROOT

from beyond_markowitz_book.sources import PublishingError

SCRIPT = runpy.run_path(str(ROOT / "scripts" / "link_terms.py"))
GLOSSARY = (ROOT / "book" / "glossary.md").read_text("utf-8")
VAR = "(glossary.md#value-at-risk-var)"
ASIDE = ":::{admonition} Second reading: why\nThe VaR.\n:::"
FOLD = "### Why\n\n*Second reading.* The VaR."


def revised(folder, cells, chapter="02"):
    """The cells' text after the script, which must then have nothing left to do."""
    path = folder / f"{chapter}-trial.ipynb"
    (folder / "glossary.md").write_text(GLOSSARY, "utf-8")
    cells = [new_markdown_cell(x) if isinstance(x, str) else x for x in cells]
    nbformat.write(new_notebook(cells=cells), path)
    for page, content in SCRIPT["revisions"](folder).items():
        page.write_text(content, "utf-8")
    assert SCRIPT["revisions"](folder) == {}
    return [cell.source for cell in nbformat.read(path, 4).cells]


def test_the_script_would_change_nothing():
    stale = [path.name for path in SCRIPT["revisions"](ROOT / "book")]
    assert stale == [], "Run python scripts/link_terms.py"


def test_the_tables_name_entries_of_the_glossary():
    names = {term.name for term in SCRIPT["terms_of"](GLOSSARY)}
    assert {*SCRIPT["ONLY_IN"], *SCRIPT["ALSO"]} - names == set()


def test_each_entry_is_one_paragraph_that_ends_in_its_link():
    entries = re.split(r"^#{2,3} ", GLOSSARY, flags=re.MULTILINE)[1:]
    form = re.compile(r"[A-Z]\n\n|.+\n\n.+\. \(\[[\w ]+\]\([\w.#-]+\)\)\n+")
    assert [x for x in entries if not form.fullmatch(x)] == []


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("Two VaRs, and a value at risk.", f"Two [VaRs]{VAR}, and a value at risk."),
        ("**Value at risk** is", f"**[Value at risk]{VAR}** is"),
        (f"A VaR. A [VaR]{VAR}.", f"A [VaR]{VAR}. A VaR."),
        (f"A [loss limit]{VAR}. A VaR.", f"A [loss limit]{VAR}. A VaR."),
        ("A model VaR", "A [model VaR](glossary.md#model-var)"),
        ("Two breaches", "Two [breaches](glossary.md#breach)"),
    ],
)
def test_the_first_use_is_linked(tmp_path, before, after):
    assert revised(tmp_path, [before]) == [after]


def test_only_prose_is_linked(tmp_path):
    cells = [
        "## The VaR\n\n$VaR$, `VaR`, [the VaR](x.md), var and mean-VaR",
        "$$\nVaR\n$$ (VaR)\n\n```python\nVaR\n```\n\n| VaR |\n| --- |",
        ":::{note} The VaR\n:class: VaR\n:::",
        new_code_cell("VaR"),
        new_markdown_cell("The VaR", metadata={"tags": ["solution"]}),
    ]
    assert revised(tmp_path, cells) == [getattr(x, "source", x) for x in cells]


@pytest.mark.parametrize("second", [ASIDE, FOLD], ids=["aside", "section"])
def test_a_second_reading_has_the_link_only_if_the_first_cannot(tmp_path, second):
    both = revised(tmp_path, [second, "## Next\n\nThe VaR."])
    assert both == [second, f"## Next\n\nThe [VaR]{VAR}."]
    assert revised(tmp_path, [second]) == [second.replace("VaR", f"[VaR]{VAR}")]


def test_an_everyday_word_is_linked_only_in_the_glossarys_sense(tmp_path):
    text = "In my view, this is a **view**."
    assert revised(tmp_path, [text]) == [text]
    linked = "In my view, this is a **[view](glossary.md#view)**."
    assert revised(tmp_path, [text], "15") == [linked]


def test_a_link_prints_the_true_number(tmp_path):
    result = ":::{prf:theorem}\n:label: thm-a\n\n$$\nx\n$$ (eq-a)\n:::"
    links = "[Theorem {}](02-trial.ipynb#thm-a), [({})](02-trial.ipynb#eq-a)"
    cells = revised(tmp_path, [result, links.format("4.7", "1.5")])
    assert cells == [result, links.format("2.1", "2.1")]
    with pytest.raises(PublishingError, match="thm-a"):
        revised(tmp_path, [links.format("2.1", "2.1")])
