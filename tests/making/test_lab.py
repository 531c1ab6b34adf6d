"""The lab command copies the chapters, and never harms a reader's file."""

import nbformat
import pytest
from pages import CHAPTERS, NOTEBOOKS, solution_blocks, text_of

from beyond_markowitz_book.cli import main
from beyond_markowitz_book.notebooks.lab import SERVER_OPTIONS


def lab(folder, *flags):
    return main(["lab", str(folder), "--no-launch", *flags])


def test_every_notebook_is_copied_whole(tmp_path):
    assert lab(tmp_path / "new") == 0
    for path in NOTEBOOKS:
        copy, original = (
            nbformat.read(x, 4) for x in (tmp_path / "new" / path.name, path)
        )
        assert copy.cells[0].source.endswith(original.cells[0].source)
        assert copy.cells[1:] == original.cells[1:]


def test_a_readers_work_is_kept_and_a_lost_chapter_comes_back(tmp_path, capsys):
    lab(tmp_path)
    edited, lost = tmp_path / CHAPTERS[0].name, tmp_path / "index.ipynb"
    edited.write_text("my work")
    lost.unlink()
    assert lab(tmp_path) == 0
    assert edited.read_text() == "my work"
    assert lost.exists()
    assert f"Kept your own {edited.name}." in capsys.readouterr().out


def test_student_notebooks_keep_the_exercises_and_lose_the_solutions(tmp_path):
    lab(tmp_path, "--no-solutions")
    for path in CHAPTERS:
        copy = tmp_path / path.name
        nbformat.validate(nbformat.read(copy, 4))
        assert text_of(copy, "code") == text_of(path, "code")
        prose = text_of(copy, "markdown")
        assert prose.count("{exercise}") >= 5
        assert "{solution}" not in prose
        assert not any(block in prose for block in solution_blocks(path))


def test_solutions_that_were_there_already_are_warned_of(tmp_path, capsys):
    lab(tmp_path)
    lab(tmp_path, "--no-solutions")
    assert "may still hold their solutions" in capsys.readouterr().out


def test_a_file_in_place_of_the_folder_is_left_alone(tmp_path, capsys):
    (tmp_path / "notes").write_text("mine")
    assert lab(tmp_path / "notes") == 1
    assert "is a file" in capsys.readouterr().err
    assert (tmp_path / "notes").read_text() == "mine"


@pytest.mark.parametrize("flags", [[], ["--allow-root"]])
def test_jupyterlab_starts_at_the_welcome_page(tmp_path, capfd, flags):
    # Python finds this module in the folder before it finds JupyterLab.
    (tmp_path / "jupyterlab.py").write_text("import sys; print(sys.argv[1:])")
    assert main(["lab", str(tmp_path), *flags]) == 0
    assert str(["index.ipynb", *SERVER_OPTIONS, *flags]) in capfd.readouterr().out
