"""Question banks from the practice problems: what Moodle's and Canvas's share."""

from dataclasses import dataclass
from decimal import Decimal
from html import escape

from beyond_markowitz.inputs.errors import InputError
from beyond_markowitz.teaching.exercises import ROUNDING
from beyond_markowitz.teaching.practising import replies_of
from beyond_markowitz.teaching.problems import Practice, Problem, as_html, solution_html
from beyond_markowitz_book.sources import PublishingError

# Canvas keeps four decimal places, and a tolerance needs one more than its answer.
_MOST_PLACES = 3


@dataclass(frozen=True)
class Question:
    """One variant, in the numbers that a student types. All its texts are HTML.

    ``answers`` has the right one first, and each wrong one with its advice.
    """

    text: str
    solution: str
    answers: list[tuple[str, str]]
    tolerance: Decimal | None  # None for a choice


@dataclass(frozen=True)
class Group:
    """The variants of one problem, of which a student is dealt one."""

    chapter: str
    label: str
    title: str
    questions: list[Question]

    def named(self) -> dict[str, Question]:
        """Each variant, under the name that both platforms give it."""
        numbered = enumerate(self.questions, 1)
        return {f"{self.label} variant {number:02}": x for number, x in numbered}


def _question(problem: Problem) -> Question:
    solution = solution_html(problem)
    if problem.choices:
        replies = sorted(replies_of(problem).items(), key=lambda x: bool(x[1]))
        answers = [(escape(choice), escape(advice)) for choice, advice in replies]
        return Question(f"<p>{as_html(problem.question)}</p>", solution, answers, None)
    shift = max(problem.decimals - _MOST_PLACES, 0)
    scale, places = 10 ** (2 * problem.percent + shift), problem.decimals - shift
    right, *wrong = (
        f"{scale * float(x):z.{places + 4}f}"
        for x in (problem.answer, *problem.mistakes.values())
    )
    text = f"<p>{as_html(problem.question)}</p>"
    if shift:
        text += f"<p>Then multiply it by {10**shift:,}, and type that number.</p>"
    if problem.percent:
        text += "<p>Type the number without the % sign.</p>"
    answers = [(right, ""), *zip(wrong, map(escape, problem.mistakes), strict=True)]
    tolerance = Decimal(str(ROUNDING)).scaleb(-places)
    solution += (
        f"<p>The number to type is {scale * float(problem.answer):z.{places}f}.</p>"
    )
    return Question(text, solution, answers, tolerance)


def group(chapter: str, defined: Practice, key: str, count: int) -> Group:
    """The variants that this key draws. None of them is among the site's."""
    try:
        drawn = defined.variants(f"bank {key!a}", count, without=defined.variants())
        questions = list(map(_question, drawn))
    except InputError as error:
        raise PublishingError(f"{chapter}: {error} Or lower --variants.") from None
    return Group(chapter, defined.label, defined.title, questions)
