"""Courses of chosen chapters, among them each that the teaching guide offers."""

import itertools
import re

import nbformat
import pytest
from pages import CHAPTERS, ROOT
from sheet_runs import shares

from beyond_markowitz_book.cli import main
from beyond_markowitz_book.course import kit
from beyond_markowitz_book.course.dice import drawn
from beyond_markowitz_book.course.exam_numbers import exam
from beyond_markowitz_book.course.sheet_numbers import SHEETS
from beyond_markowitz_book.course.syllabus import SHEET_NEEDS, Paper, problems_for
from beyond_markowitz_book.edition import as_ranges, chosen_numbers, edition

GUIDE = (ROOT / "book" / "teaching-guide.md").read_text("utf-8")
COURSES = sorted(set(re.findall(r"--chapters ([\d,-]+)", GUIDE)))
ALL = list(range(1, len(CHAPTERS) + 1))


def test_a_list_of_chapters_is_read_and_written():
    assert chosen_numbers(" 12, 1 - 4,03,10", ALL) == {1, 2, 3, 4, 10, 12}
    assert as_ranges([12, 1, 2, 3, 4, 10]) == "1-4,10,12"
    assert len(COURSES) >= 3


@pytest.mark.parametrize("command", ["build", "serve", "lab", "pdf", "sheets", "quiz"])
@pytest.mark.parametrize(
    ("chapters", "cause"),
    [("1,99", "no chapter 99"), ("0-2", "no chapter 0"), ("4-1", "'4-1'"), ("", "''")],
)
def test_a_wrong_list_is_refused_before_anything_is_written(
    command, chapters, cause, tmp_path, capsys
):
    flags = {"sheets": ["--key", "a"], "quiz": ["--key", "a"], "serve": ["--port", "0"]}
    arguments = [command, str(tmp_path / "out"), "--chapters", chapters]
    assert main([*arguments, *flags.get(command, [])]) == 1
    assert cause in capsys.readouterr().err
    assert list(tmp_path.iterdir()) == []


def test_the_command_says_what_a_chapter_lacks(tmp_path, capsys):
    main(["lab", str(tmp_path), "--no-launch", "--chapters", "1,3,7"])
    assert (
        "Chapter 7 builds on chapter 4, which is left out." in capsys.readouterr().out
    )


@pytest.mark.parametrize("course", COURSES)
def test_a_course_has_its_own_notebooks_sheets_and_bank(course, tmp_path):
    chosen = chosen_numbers(course, ALL)
    for command in ["lab", "--no-launch"], ["sheets", "--key=a"], ["quiz", "--key=a"]:
        assert main([*command, str(tmp_path / command[0]), "--chapters", course]) == 0
    assert {int(x.name[:2]) for x in tmp_path.glob("lab/[0-9]*")} == chosen
    for page in tmp_path.glob("lab/*"):
        linked = re.findall(r"\]\((\d\d)-[\w-]+\.ipynb", page.read_text("utf-8"))
        assert set(map(int, linked)) <= chosen, page.name
    bank = (tmp_path / "quiz" / "moodle.xml").read_text("utf-8")
    assert set(map(int, re.findall(r"pr-(\d\d)-", bank))) == chosen
    for sheet in tmp_path.glob("sheets/source/*/*.ipynb"):
        covered = re.search(r"covers chapters? (.*?) of", sheet.read_text("utf-8"))[1]
        assert set(map(int, re.findall(r"\d+", covered))) <= chosen
    formulas = (tmp_path / "sheets/print/formulas.html").read_text("utf-8")
    assert set(map(int, re.findall(r"<td>(\d+)</td>\s*</tr>", formulas))) <= chosen
    assert "Least variance" in formulas
    assert formulas.count("<table>") == formulas.count("<tbody>")


@pytest.mark.parametrize("draw", SHEETS, ids=lambda draw: draw.__name__)
def test_every_part_of_a_sheet_stands_alone_and_states_its_marks(draw):
    chapters = sorted(set().union(*SHEET_NEEDS[draw.__name__]))
    for size in 1, 2:
        for chosen in itertools.combinations(chapters, size):
            cells = nbformat.reads(kit.sheet(draw, "a", chosen), 4).cells
            marks = [x.metadata.nbgrader.get("points", 0) for x in cells]
            assert f"carries {sum(marks)} marks" in cells[0].source
            assert sum(map(bool, marks)) == len(problems_for(draw.__name__, chosen))
            assert set(shares(cells)[0].values()) == {1}


@pytest.mark.parametrize("course", [*COURSES, "4", "16", "1,19", "2,4,5,7"])
def test_the_exams_marks_add_up_and_its_numbers_have_no_gaps(course):
    values = drawn(exam, "a") | {"paper": Paper(chosen_numbers(course, ALL))}
    scheme = kit.page("exam.md", scheme=True, **values)
    head, *questions = re.split(r"<h2>", scheme)
    total = 0
    for number, question in enumerate(questions, 1):
        stated = re.match(rf"{number}\. .*?\((\d+) marks", question)[1]
        parts = re.findall(
            r"<strong>\((\w)\)</strong>.*?\((\d+) marks\)</em>", question, re.S
        )
        assert "abcd".startswith("".join(letter for letter, _ in parts))
        assert sum(int(marks) for _, marks in parts) == int(stated) > 0
        total += int(stated)
    assert f"carries {total} marks" in head


def test_a_folder_keeps_to_one_choice_of_chapters(tmp_path, capsys):
    for first, second in (["--chapters", "1-4"], []), ([], ["--chapters", "1-4"]):
        command = ["sheets", str(tmp_path / str(len(first))), "--key", "a"]
        assert [main(command + x) for x in (first, second, first)] == [0, 1, 0]
        assert "holds a course on chapters" in capsys.readouterr().err


def test_the_guide_says_what_each_chapter_builds_on(tmp_path, capsys):
    for number in ALL[1:]:
        edition(ROOT, str(number), tmp_path)
        told = re.findall(r"\d+", capsys.readouterr().out.partition("builds on")[2])
        row = re.search(rf"^\| {number} \| {number}\. .*? \| (.*?) \|", GUIDE, re.M)[1]
        listed = ",".join(re.findall(r"\d+(?:-\d+)?", row.replace(" to ", "-")))
        assert chosen_numbers(listed, ALL) == set(map(int, told)), number
