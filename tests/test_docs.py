"""The examples in the README and the docs run, and their links lead somewhere."""

import re

import matplotlib as mpl
import pytest
from pages import ROOT, stem

DOCS = [*sorted(ROOT.glob("*.md")), *sorted((ROOT / "docs").glob("*.md"))]


def run_examples(path):
    names = {}
    with mpl.rc_context():
        for block in re.findall(r"```python\n(.*?)```", path.read_text("utf-8"), re.S):
            exec(block, names)
    return names


def test_the_readme_prints_what_it_says(capsys):
    run_examples(ROOT / "README.md")
    printed = capsys.readouterr().out.strip()
    assert printed
    assert f"# {printed}" in (ROOT / "README.md").read_text("utf-8")


def test_the_guide_for_authors_gives_a_figure_checks_and_an_exercise(capsys):
    run_examples(ROOT / "docs" / "writing.md")
    shown = capsys.readouterr().out
    for expected in ("VBox", "SymPy confirms", "library agrees", "Not answered"):
        assert expected in shown


@pytest.mark.parametrize("path", DOCS, ids=stem)
def test_every_linked_file_exists(path):
    prose = re.sub(r"`[^`\n]+`", "", path.read_text("utf-8"))
    links = re.findall(r"\]\((?!https?:|#)([^)#]+)", prose)
    assert [link for link in links if not (path.parent / link).exists()] == []
