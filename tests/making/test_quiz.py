"""The question banks, read back by other code and marked by each platform's rules."""

import html
import io
import re
import zipfile
from decimal import Decimal

import pytest
from bs4 import BeautifulSoup
from pages import CHAPTERS
from practice import answer_to

from beyond_markowitz import teaching as bt
from beyond_markowitz.teaching.problems import Practice, as_html
from beyond_markowitz_book.cli import main
from beyond_markowitz_book.course import banks, canvas, moodle
from beyond_markowitz_book.course.problems import problems_of

PLACES = {"nearest whole": 0, "one decimal": 1, "two decimal": 2, "three decimal": 3}
PLACES |= {f"{n} decimal": n for n in range(4, 9)}


def quiz(folder, *flags, key="spring"):
    return main(["quiz", str(folder), "--key", key, "--variants", "3", *flags])


def parsed(content):
    """Python's HTML parser, which shares nothing with the writer."""
    return BeautifulSoup(re.sub(rb"<\?xml.*?>", b"", content).decode(), "html.parser")


def in_moodle(question, response):
    """The fraction and the feedback of the first answer that matches."""
    for answer in question.select("answer"):
        text = answer.find("text").text
        if question["type"] == "multichoice":
            matches = html.unescape(text) == response
        else:
            margin = float(answer.tolerance.text) * (1 + 1e-12)
            matches = text == "*" or abs(float(response) - float(text)) <= margin
        if matches:
            return int(answer["fraction"]), html.unescape(answer.feedback.text.strip())
    raise AssertionError(f"No answer matches {response}.")


def in_canvas(item, response):
    """Canvas takes every number that a condition lists for a right one."""
    if item.response_lid:
        (right,) = item.select("respcondition:has(setvar) varequal")
        label = item.find("response_label", ident=right.text)
        return 100 * (html.unescape(label.mattext.text) == response)
    for listed in item.select("respcondition or"):
        exact = Decimal(listed.varequal.text)
        margin = Decimal(listed.varlte.text) - exact
        assert exact - margin == Decimal(listed.vargte.text)
        assert (exact, margin) == (round(exact, 4), round(margin, 4))
        if abs(Decimal(response) - exact) <= margin:
            return 100
    return 0


def solved(label, text):
    """What a student types, from the text alone, and the unit of its last place."""
    words = BeautifulSoup(text, "html.parser").p.text
    statement, _, precision = re.sub(r"\\[()]", "$", words).rpartition(" Answer ")
    if "Answer" not in words or " to " not in f" {precision}":
        return answer_to(label, re.sub(r"\\[()]", "$", words)), None
    (places,) = (n for name, n in PLACES.items() if name in precision)
    shift = "".join(re.findall(r"multiply it by 1([\d,]+)", text)).count("0")
    number = answer_to(label, statement) * 10 ** (2 * ("percent" in precision) + shift)
    return Decimal(f"{number:.{places - shift}f}"), Decimal(10) ** (shift - places)


def trials(label, text):
    right, unit = solved(label, text)
    yield right, 100
    if unit:
        yield from (
            (x, 0) for x in (right + 2 * unit, right - 2 * unit, -right, 100 * right)
        )


@pytest.fixture(scope="module")
def bank(tmp_path_factory):
    folder = tmp_path_factory.mktemp("bank")
    assert quiz(folder) == 0
    return folder


@pytest.mark.xdist_group("bank")
def test_moodle_marks_what_the_library_finds_from_each_question(bank):
    groups = {}
    for question in parsed((bank / "moodle.xml").read_bytes()).select("question"):
        if question["type"] == "category":
            assert question.text.strip().startswith("$course$/top/Beyond Markowitz/")
            members = groups[question.text.strip()] = []
            continue
        members.append(text := question.questiontext.text.strip())
        label = question.find("name").text.split()[0]
        assert "$" not in text + question.generalfeedback.text
        assert "<li>" in question.generalfeedback.text
        for response, fraction in trials(label, text):
            assert in_moodle(question, str(response))[0] == fraction, (text, response)
    assert len(groups) >= 4 * len(CHAPTERS)
    assert {len(set(x)) for x in groups.values()} == {3}


@pytest.mark.xdist_group("bank")
def test_canvas_does_too_and_deals_one_variant_of_each_group(bank):
    package = zipfile.ZipFile(bank / "canvas.zip")
    manifest = parsed(package.read("imsmanifest.xml"))
    listed = {x["href"] for x in manifest.select("file")}
    assert listed == set(package.namelist()) - {"imsmanifest.xml"}
    quizzes, names = manifest.select("resource[type=imsqti_xmlv1p2] file"), []
    assert len(quizzes) == len(CHAPTERS)
    for file in quizzes:
        for group in parsed(package.read(file["href"])).select("section section"):
            assert (group.selection_number.text, len(group.select("item"))) == ("1", 3)
            for item in group.select("item"):
                names.append(item["ident"])
                label, text = item["title"].split()[0], item.mattext.text
                for response, score in trials(label, text):
                    assert in_canvas(item, str(response)) == score, (text, response)
    assert len(names) == len(set(names))


def test_a_likely_mistake_has_its_feedback_in_moodle_and_no_marks_in_canvas():
    for defined in problems_of(CHAPTERS[6]):
        group = banks.group("Seven", defined, "key", 5)
        questions = parsed(moodle.moodle_xml("Book", [group])).select("question")[1:]
        package = zipfile.ZipFile(io.BytesIO(canvas.canvas_zip("Book", [group])))
        items = parsed(package.read(package.namelist()[1])).select("item")
        drawn = defined.variants("bank 'key'", 5, defined.variants())
        for problem, question, item in zip(drawn, questions, items, strict=True):
            for advice, wrong in problem.mistakes.items():
                if not problem.choices:
                    wrong = f"{wrong * 100**problem.percent:.{problem.decimals}f}"
                assert in_moodle(question, wrong) == (0, advice)
                assert in_canvas(item, wrong) == 0


def test_no_variant_is_one_of_the_sites():
    for defined in problems_of(CHAPTERS[0]):
        bank = "".join(x.text for x in banks.group("", defined, "site", 100).questions)
        assert not any(as_html(x.question) in bank for x in defined.variants())


def test_small_answers_are_scaled_and_a_lecturers_words_stay_text():
    def definition(dice):
        x = dice.step(1, 500) / 1e5
        words = {"hints": ["<i>"], "solution": ["<b>"], "mistakes": {"<u>": 9}}
        return bt.Problem(f"<script>]]>& {x}", x, decimals=5, **words)

    group = banks.group("A/<b>", Practice("pr-x", "<img>", definition), "key", 1)
    category, question = parsed(moodle.moodle_xml("T", [group])).select("question")
    text = question.questiontext.text
    assert "A//‹b>" in category.text
    assert not BeautifulSoup(question.text, "html.parser").select("script, b, u")
    assert "multiply it by 100" in text
    typed = 100 * float(re.search(r"&amp; (\S+)", text)[1])
    assert in_moodle(question, f"{typed:.3f}")[0] == 100


def test_the_key_decides_the_bank_and_no_other_is_written_over_it(tmp_path, capsys):
    for name, key in ("a", "spring"), ("b", "spring"), ("c", "autumn"):
        assert quiz(tmp_path / name, "--chapters", "7", key=key) == 0
    for file in "moodle.xml", "canvas.zip":
        a, b, c = ((tmp_path / name / file).read_bytes() for name in "abc")
        assert a == b != c
    assert quiz(tmp_path / "a", "--chapters", "7", key="autumn") == 1
    assert "another bank" in capsys.readouterr().err
    assert (tmp_path / "a" / file).read_bytes() == a


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--variants", "0"], "1 or more"),
        (["--variants", "99999"], "only"),
        (["--key", " "], "empty"),
    ],
)
def test_a_refusal_writes_nothing(tmp_path, capsys, flags, cause):
    assert quiz(tmp_path / "new", "--chapters", "7", *flags) == 1
    assert cause in capsys.readouterr().err
    assert not (tmp_path / "new").exists()
