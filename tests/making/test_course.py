"""The course kit: its numbers, its files, and real nbgrader from end to end."""

import csv
import hashlib
import os
import re
import subprocess
import sys
import sysconfig
import warnings

import nbformat
import pytest
from sheet_runs import cells_of, shares

from beyond_markowitz_book.cli import main
from beyond_markowitz_book.course import kit
from beyond_markowitz_book.course.dice import Dice, drawn
from beyond_markowitz_book.course.exam_numbers import exam
from beyond_markowitz_book.course.sheet_numbers import SHEETS

KEYS = 200
each_sheet = pytest.mark.parametrize("draw", SHEETS, ids=lambda draw: draw.__name__)
# For each sheet: a right step, its typical mistake, and the one test that must fail.
MISTAKES = {
    "frontier": ("mean - rate).sum()", "mean).sum()", "cash_held"),
    "safety": ("stats.t.ppf(0.99", "stats.t.ppf(0.975", "telser_mean"),
    "losses": ("np.clip(size - np", "np.clip(np.ceil(size) - np", "sample_shortfall"),
    "limits": ("np.abs(w).sum()", "w.sum()", "widest"),
    "utility": ("s / (2 *", "s / (1 *", "regret"),
    "estimation": (">= day", "> day", "split_returns"),
    "factors": ("(2 * pick", "(1 * pick", "revised"),
    "records": (
        "np.cumprod([1, *(1 + returns)])",
        "np.cumprod(1 + returns)",
        "worst_drawdown",
    ),
    "budgets": ("odds = sp.sqrt(", "odds = (", "first_weight"),
}


# Digests of every roll of the dice for ten keys, as each was first released.
ROLLS = {
    "frontier": "b6b0396ad570",
    "safety": "4d347bd6ec30",
    "utility": "9fd72dd77401",
    "limits": "17dea890e6cb",
    "losses": "b1fab0872077",
    "estimation": "a3016b4479d0",
    "factors": "206e6280bbd5",
    "budgets": "861e9613d685",
    "records": "60896f7d90a2",
    "exam": "095dad38505c",
}
# For nbgrader: a right step, another way to write it, and the sheet's marks then.
VARIANTS = {
    "frontier": ("return 1 - np.linalg", "return []  #", 13),
    "safety": ("[stats.norm.sf(distance),", "[0.9,", 14.5),
    "utility": ("    if gamma == 1:", "    np.float64(1) / 0\n    if gamma == 1:", 16),
    "losses": ('"x v c alpha"', '"x v c α"', 16),
}


def failures(cells, edit=lambda source: source, skip=()):
    """The names of the problems that lose marks."""
    return [name for name, share in shares(cells, edit, skip)[0].items() if share < 1]


@pytest.mark.parametrize("draw", [*SHEETS, exam], ids=lambda draw: draw.__name__)
def test_a_key_draws_the_numbers_that_it_always_drew(draw, monkeypatch):
    rolls, pick = [], Dice.pick

    def noted(*arguments):
        rolls.append(pick(*arguments))
        return rolls[-1]

    monkeypatch.setattr(Dice, "pick", noted)
    for key in ("spring", "one", "Łódź 2027", *"0123456"):
        drawn(draw, key)
    assert hashlib.sha256(repr(rolls).encode()).hexdigest()[:12] == ROLLS[draw.__name__]


@each_sheet
def test_every_key_poses_problems_that_the_model_answers_solve(draw):
    seen = set()
    for key in range(KEYS):
        with warnings.catch_warnings(action="error", category=UserWarning):
            cells = cells_of(draw, f"key {key}")
        # SymPy is slow, and its problems take one of a few whole numbers from the key.
        slow = [x.id for x in cells if "sp.symbols" in x.source and key >= 20]
        assert failures(cells, skip=slow) == [], key
        seen.add("".join(x.source for x in cells if x.id.startswith(("text", "given"))))
    assert len(seen) == KEYS


@each_sheet
def test_a_typical_mistake_fails_its_own_test_and_no_other(draw):
    right, wrong, name = MISTAKES[draw.__name__]
    for key in "abc":
        found = failures(cells_of(draw, key), lambda x: x.replace(right, wrong))
        assert found == [name]


@each_sheet
def test_a_sheet_has_twenty_marks_as_it_says_in_code_sympy_and_prose(draw):
    cells = cells_of(draw, "a")
    graded = [x for x in cells if x.metadata.nbgrader.grade]
    printed = re.findall(
        r"^## .*\((\d+) marks\)", "\n".join(x.source for x in cells), re.M
    )
    assert [x.metadata.nbgrader.points for x in graded] == list(map(int, printed))
    assert sum(map(int, printed)) == 20
    assert [x.cell_type for x in graded] == 5 * ["code"] + ["markdown"]
    assert any("check_formula" in x.source for x in graded)


def test_every_key_gives_an_exam_whose_scheme_adds_up():
    papers = set()
    for key in range(KEYS):
        numbers = drawn(exam, str(key))
        assert 0 < numbers["tracker"].weights.min() < 0.5
        assert numbers["tracker"].std > numbers["bench"].std
        papers.add(paper := kit.page("exam.md", scheme=False, **numbers))
    assert len(papers) == KEYS
    assert "blockquote>" not in paper
    scheme = kit.page("exam.md", scheme=True, **numbers)
    parts = re.findall(
        r"\((\d+) marks\)</em></p>\s*<blockquote>(.*?)</blockquote>", scheme, re.S
    )
    assert sum(int(marks) for marks, _ in parts) == 100
    for marks, answer in parts:
        assert sum(map(int, re.findall(r" \((\d)(?:\)|, for)", answer))) == int(marks)


def contents(folder):
    return {
        x.relative_to(folder): x.read_bytes() for x in folder.rglob("*") if x.is_file()
    }


def test_the_key_decides_everything_and_is_written_nowhere(tmp_path):
    key = "<b>Łódź 2027</b>"
    command = "from beyond_markowitz_book.cli import main; main()"
    subprocess.run(
        [sys.executable, "-c", command, "sheets", tmp_path / "a", "--key", key],
        check=True,
    )
    assert main(["sheets", str(tmp_path / "b"), "--key", key]) == 0
    assert contents(tmp_path / "a") == contents(tmp_path / "b")
    assert not any("Łódź".encode() in x for x in contents(tmp_path / "a").values())


def test_a_lecturers_edits_are_kept_and_another_key_is_refused(tmp_path, capsys):
    main(["sheets", str(tmp_path), "--key", "one"])
    (tmp_path / "source/sheet1/frontier.ipynb").write_text("mine")
    before = contents(tmp_path)
    (tmp_path / "print/exam.html").unlink()
    assert main(["sheets", str(tmp_path), "--key", "one"]) == 0
    assert "Kept your own source/sheet1/frontier.ipynb" in capsys.readouterr().out
    for key, cause in (("two", "another key"), (" ", "empty")):
        assert main(["sheets", str(tmp_path), "--key", key]) == 1
        assert cause in capsys.readouterr().err
    assert contents(tmp_path) == before


def test_a_course_without_its_stamp_is_refused(tmp_path, capsys):
    main(["sheets", str(tmp_path), "--key", "one"])
    (tmp_path / ".beyond-markowitz-course").unlink()
    for lost in ("print/marking-scheme.html", "print/exam.html"):
        (tmp_path / lost).unlink()
        before = contents(tmp_path)
        assert main(["sheets", str(tmp_path), "--key", "two"]) == 1
        assert ".beyond-markowitz-course" in capsys.readouterr().err
        assert contents(tmp_path) == before


def test_the_stamp_of_the_first_release_still_names_its_key(tmp_path):
    stamp = "616d6212fe1703d7a681d55876ba14bdaf82f6dd11d8441a1c507aaffd7a9b24"
    (tmp_path / ".beyond-markowitz-course").write_text(stamp)
    assert main(["sheets", str(tmp_path), "--key", "autumn"]) == 1
    assert main(["sheets", str(tmp_path), "--key", "spring"]) == 0


def test_nbgrader_releases_and_marks_every_sheet(tmp_path, monkeypatch):
    # As if the environment were active: nbgrader looks for alembic on the PATH.
    monkeypatch.setenv("PATH", sysconfig.get_path("scripts"), prepend=os.pathsep)

    def nbgrader(*arguments):
        command = [sys.executable, "-m", "nbgrader", *arguments]
        run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
        assert run.returncode == 0, run.stderr

    main(["sheets", str(tmp_path), "--key", "spring"])
    nbgrader("generate_assignment", "sheet*")
    expected = {}
    for source in sorted(tmp_path.glob("source/*/*.ipynb")):
        sheet, place = source.parent.name, source.relative_to(tmp_path / "source")
        model = nbformat.read(source, 4).cells
        answers = {x.id: x.source for x in model if x.metadata.nbgrader.solution}
        released = (tmp_path / "release" / place).read_text(encoding="utf-8")
        assert not re.search(r"SOLUTION|HIDDEN|marks=|\(1 mark", released)
        students = {"model": (answers, 16), "blank": ({}, 0)}
        if source.stem in VARIANTS:
            old, new, marks = VARIANTS[source.stem]
            other = {name: x.replace(old, new) for name, x in answers.items()}
            assert other != answers
            students["other"] = other, marks
        for student, (written, marks) in students.items():
            notebook = nbformat.reads(released, 4)
            for cell in notebook.cells:
                if cell.metadata.nbgrader.solution:
                    assert re.fullmatch(
                        r"(# )?YOUR \w+ HERE(\nraise \w+)?", cell.source
                    )
                    cell.source = written.get(cell.id, cell.source)
            handed_in = tmp_path / "submitted" / student / place
            handed_in.parent.mkdir(parents=True)
            nbformat.write(notebook, handed_in)
            expected[student, sheet] = marks
    nbgrader("autograde", "sheet*")
    nbgrader("export")
    with (tmp_path / "grades.csv").open() as file:
        found = {
            (x["student_id"], x["assignment"]): float(x["score"])
            for x in csv.DictReader(file)
        }
    assert {name: found[name] for name in expected} == expected
