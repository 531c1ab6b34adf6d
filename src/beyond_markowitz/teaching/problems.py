"""Problems that come back with new numbers: one definition, and its draws."""

import math
import random
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from html import escape
from itertools import islice, permutations

from beyond_markowitz.inputs.arguments import one_of, whole
from beyond_markowitz.inputs.errors import InputError
from beyond_markowitz.teaching.exercises import ROUNDING

_PATIENCE = 2000
_PLACES = ("one decimal place", "two decimal places", "three decimal places")


class Dice(random.Random):
    """Python's generator, with one more way to draw a round number."""

    def step(self, low: float, high: float, step: float = 1) -> float:
        """One of ``low``, ``low + step`` and so on to ``high``. Whole ones are ints."""
        value = round(low + step * self.randint(0, round((high - low) / step)), 10)
        return int(value) if value == int(value) else value


@dataclass(frozen=True)
class Problem:
    r"""One variant of a practice problem, with one number or one choice to find.

    Parameters
    ----------
    statement
        The question, with every number that it needs. Here, in the hints and in the
        solution, LaTeX stands between dollar signs, and all else is plain text.
    answer
        A number, or one of ``choices``.
    mistakes
        A mapping from advice, as plain text, to the wrong answer that earns it.
    hints
        What to reveal, one at a time.
    solution
        The worked solution, a step to each item.
    decimals, percent
        The precision, as in :class:`Exercise`. A sentence that states it is added.
    choices
        For a judgement: the answers to choose from, as plain text.

    Examples
    --------
    >>> bt.Problem(
    ...     "A variance is $V = 0.04$. Find the standard deviation.",
    ...     0.2,
    ...     mistakes={"That is the variance.": 0.04},
    ...     hints=["Take a square root."],
    ...     solution=[r"$\sqrt{0.04} = 20\%$."],
    ...     decimals=1,
    ...     percent=True,
    ... ).question
    'A variance is ... Answer in percent, to one decimal place.'
    """

    statement: str
    answer: float | str
    _: KW_ONLY
    mistakes: Mapping[str, float | str]
    hints: Sequence[str]
    solution: Sequence[str]
    decimals: int = 2
    percent: bool = False
    choices: Sequence[str] = ()

    def __post_init__(self) -> None:
        whole("decimals", self.decimals, 0)
        for name in "hints", "solution":
            if isinstance(lines := getattr(self, name), str) or not lines:
                raise InputError(f"{name} must be a list of one or more texts.")
        for text in self.statement, *self.hints, *self.solution:
            as_html(text)
        if self.choices or isinstance(self.answer, str):
            for choice in self.answer, *self.mistakes.values():
                one_of("Each answer", choice, list(self.choices))

    @property
    def question(self) -> str:
        """The statement, and how precise the answer must be."""
        if self.choices:
            return self.statement
        places = (
            "the nearest whole number",
            *_PLACES,
            f"{self.decimals} decimal places",
        )
        unit = " in percent," * self.percent
        return f"{self.statement} Answer{unit} to {places[min(self.decimals, 4)]}."

    @property
    def margin(self) -> float:
        """How far a number may lie from the answer."""
        return ROUNDING / 10 ** (self.decimals + 2 * self.percent)


def _is_fair(problem: Problem) -> bool:
    """Whether the answer and the likely mistakes can all be told apart."""
    if problem.choices:
        return problem.answer not in problem.mistakes.values()
    values = [float(x) for x in (problem.answer, *problem.mistakes.values())]
    if not all(map(math.isfinite, values)):
        return False
    # In percent, a typed 0.5 is read both as 0.5% and as 50%.
    scales = (1, 100) if problem.percent else (1,)
    return all(
        abs(scale * x - y) > 2 * scale * problem.margin
        for x, y in permutations(values, 2)
        for scale in scales
    )


Definition = Callable[[Dice], Problem | None]


@dataclass(frozen=True)
class Practice:
    """A problem's definition, under its label and title."""

    label: str
    title: str
    definition: Definition

    def draws(
        self, seed: str | None, without: Sequence[Problem] = ()
    ) -> Iterator[Problem]:
        """Fair variants, unlike each other and ``without``, while they last."""
        dice = Dice(seed and f"{seed} {self.label}")
        seen = {x.statement for x in without}
        refused = 0
        while refused < _PATIENCE:
            problem, refused = self.definition(dice), refused + 1
            if problem and problem.statement not in seen and _is_fair(problem):
                seen.add(problem.statement)
                refused = 0
                yield problem

    def variants(
        self, seed: str = "site", count: int = 40, without: Sequence[Problem] = ()
    ) -> list[Problem]:
        """The first ``count`` draws. The defaults give the site's."""
        found = list(islice(self.draws(seed, without), count))
        if len(found) < count:
            raise InputError(
                f"{self.label} has only {len(found)} fair variants left, and {count} "
                "are needed. Draw from more numbers, or ask for more decimal places so "
                "that the mistakes differ from the answer."
            )
        return found


def as_html(text: str) -> str:
    """Plain text, escaped, with the LaTeX between dollar signs ready for MathJax."""
    parts = escape(text, quote=False).split("$")
    if len(parts) % 2 == 0:
        raise InputError(f"A dollar sign has no partner in {text!r}.")
    parts[::2] = [re.sub(r"(?<![\w)])-(?=\d)", "−", x) for x in parts[::2]]
    parts[1::2] = [r"\(" + re.sub(r"(?<!\\)%", r"\\%", x) + r"\)" for x in parts[1::2]]
    return "".join(parts)


def solution_html(problem: Problem) -> str:
    """The steps of the worked solution, as a numbered list."""
    return f"<ol>{''.join(f'<li>{as_html(x)}</li>' for x in problem.solution)}</ol>"
