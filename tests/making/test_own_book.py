"""A lecturer's copy of the book, with a chapter of her own."""

import shutil

import nbformat
import pytest
from links import dead_links
from pages import CACHE

from beyond_markowitz_book.cli import main
from beyond_markowitz_book.notebooks import lite

TITLE = "Risk <b>& $return$"
CHAPTER = "22-my-chapter"


@pytest.fixture
def copy(tmp_path, monkeypatch):
    """Made as its README says. The contents keep only her chapter, to save time."""
    folder, app = tmp_path / "mine", lite.app(CACHE)
    monkeypatch.setattr(lite, "app", lambda _: app)
    assert main(["copy", str(folder)]) == 0
    shutil.copytree(folder / "example", folder / "book", dirs_exist_ok=True)
    (folder / "book" / "running.md").write_text("# Welcome\n\nSee {eq}`eq-07-implied`.")
    (folder / "_toc.yml").write_text(
        "format: jb-book\nroot: book/running\nparts:\n"
        f"- {{caption: Mine, numbered: 2, chapters: [file: book/{CHAPTER}]}}"
    )
    settings = (folder / "_config.yml").read_text("utf-8")
    settings = settings.replace("title: Beyond Markowitz", f"title: '{TITLE}'")
    (folder / "_config.yml").write_text(settings, "utf-8")
    monkeypatch.chdir(folder)
    return folder


def build():
    return main(["build", "site", "--cache", "../cache"])


def edit(copy, number, old, new):
    notebook = nbformat.read(path := copy / "book" / f"{CHAPTER}.ipynb", 4)
    notebook.cells[number - 1].source = notebook.cells[number - 1].source.replace(
        old, new
    )
    nbformat.write(notebook, path)


def test_her_chapter_keeps_its_number_its_data_its_slides_and_her_title(copy, capsys):
    (copy / "book" / "answers.csv").write_text("secret")
    deck = copy / "book" / "slides" / f"{CHAPTER}.md"
    deck.write_text(deck.read_text() + "\n## Code\n\n```python\n# no slide\n```\n")
    assert build() == 0
    assert "Chapter 22 builds on chapter 1" in capsys.readouterr().out

    def text(name):
        return (copy / "site" / name).read_text("utf-8")

    page, slides = text(f"{CHAPTER}.html"), text(f"slides/{CHAPTER}.html")
    assert "(22.1)" in page
    assert "(7." in text("running.html")
    assert 'class="practice-box"' in page
    assert "Risk &lt;b&gt;&amp; $return$, chapter 22" in slides
    assert "<b>&" not in page
    assert slides.count("<section>") == 5
    assert TITLE in text("lite/jupyter-lite.json")
    for folder in "plain", "lite/files":
        assert text(f"{folder}/my-prices.csv").startswith("Date")
    assert (
        list(copy.glob("site/**/answers.csv")) == list(copy.glob("site/**/01-*")) == []
    )
    assert dead_links(copy / "site") == []

    prices = copy / "book" / "my-prices.csv"
    prices.write_text(prices.read_text().replace("Bonds", "Gilts"))
    deck.unlink()
    assert build() == 0
    assert "Gilts" in text(f"{CHAPTER}.html")
    assert dead_links(copy / "site") == []


def test_her_handouts_and_her_bank_come_from_the_copy(copy, monkeypatch):
    monkeypatch.chdir(copy.parent)
    assert main(["lab", "lab", "--no-launch", "--book", "mine"]) == 0
    assert (copy.parent / "lab" / "my-prices.csv").exists()
    assert main(["quiz", "quiz", "--key", "a", "--book", "mine"]) == 0
    assert (copy.parent / "quiz" / "moodle.xml").read_text("utf-8").count(
        "pr-22-mix v"
    ) == 30


@pytest.mark.parametrize(
    ("number", "old", "new", "words"),
    [
        (2, "my-prices", "other", "cell 2, failed"),
        (3, "A mix", "[A mix](nowhere.md)", "cell 3"),
        (3, "A mix", "{odd}`A mix`", "cell 3"),
        (1, "# My chapter", "My chapter", "cell 1"),
    ],
)
def test_a_fault_is_reported_with_its_file_and_cell(
    copy, capsys, number, old, new, words
):
    edit(copy, number, old, new)
    assert build() == 1
    assert f"{CHAPTER}.ipynb, {words}" in capsys.readouterr().err
    assert not (copy / "site").exists()


def test_a_problem_that_needs_another_cell_is_named(copy, capsys):
    edit(copy, 5, "    x = dice", "    x = market and dice")
    assert main(["quiz", "quiz", "--key", "a"]) == 1
    assert f"{CHAPTER}.ipynb, cell 5: NameError" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("file", "content", "cause"),
    [
        ("_toc.yml", "root: [", "_toc.yml cannot be read"),
        ("_toc.yml", "root: book/absent", "lists book/absent"),
        (f"book/{CHAPTER}.ipynb", "{", "is no notebook"),
    ],
)
def test_a_broken_source_is_named(copy, capsys, file, content, cause):
    (copy / file).write_text(content)
    assert build() == 1
    assert cause in capsys.readouterr().err


def test_copying_again_keeps_her_work(copy, capsys):
    assert main(["copy", str(copy)]) == 0
    assert "Kept your own _config.yml, _toc.yml" in capsys.readouterr().out
    assert TITLE in (copy / "_config.yml").read_text("utf-8")
