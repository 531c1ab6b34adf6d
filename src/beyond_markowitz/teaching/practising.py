"""Showing a practice problem, and marking the answer to one of its variants."""

import re
from collections.abc import Callable, Iterator
from html import escape

import ipywidgets

from beyond_markowitz.inputs.errors import InputError
from beyond_markowitz.teaching.exercises import Exercise
from beyond_markowitz.teaching.output import (
    LEADS,
    note_html,
    show_html,
    show_widget,
    site,
)
from beyond_markowitz.teaching.problems import (
    Definition,
    Practice,
    Problem,
    as_html,
    solution_html,
)

_AGAIN = "Try again, or take a hint."


def practice(label: str, title: str) -> Callable[[Definition], Practice]:
    """Show the decorated function as a problem that comes back with new numbers.

    The function gets a ``random.Random``, whose extra method ``step(low, high, step)``
    draws a round number. It returns a :class:`Problem`, or ``None`` to draw again. A
    draw in which a likely mistake comes near the answer is passed over too.

    Parameters
    ----------
    label
        The name under which a reader's progress is kept, such as ``"pr-01-risk"``.
    title
        A few words of plain text.

    Examples
    --------
    >>> @bt.practice("pr-01-risk", "From variance to risk")
    ... def practice_risk(dice):
    ...     risk = dice.step(0.05, 0.3, 0.001)
    ...     return bt.Problem(
    ...         f"A variance is {risk**2:.6f}. Find the standard deviation.",
    ...         risk,
    ...         mistakes={"That is the variance.": risk**2},
    ...         hints=["Take a square root."],
    ...         solution=[f"The square root is {risk}."],
    ...         decimals=3,
    ...     )
    {...}
    VBox(...)
    """
    if not re.fullmatch(r"[a-z][a-z0-9-]*", label):
        raise InputError(
            f"The label {label!r} may have only a to z, digits and hyphens."
        )

    def show(definition: Definition) -> Practice:
        defined = Practice(label, title, definition)
        if page := site():
            show_html(page.practice_box(defined), title)
        else:
            show_widget(_Box(defined).widget, "practice problem")
        return defined

    return show


def checker_of(problem: Problem) -> Exercise:
    """What marks a number, by the rules of the chapters' exercises."""
    precision = {"decimals": problem.decimals, "percent": problem.percent}
    return Exercise(problem.answer, hint=_AGAIN, mistakes=problem.mistakes, **precision)  # type: ignore[arg-type]


def replies_of(problem: Problem) -> dict[str, str]:
    """For each choice, the advice that it earns. The right one has none."""
    advice = {choice: text for text, choice in problem.mistakes.items()}
    advice[problem.answer] = ""
    return {choice: advice.get(choice, _AGAIN) for choice in problem.choices}


def _without_end(defined: Practice) -> Iterator[Problem]:
    while defined.variants(count=1):
        yield from defined.draws(None)


class _Box:
    """The problem in a notebook, where every variant is drawn afresh."""

    def __init__(self, defined: Practice) -> None:
        self._problems = _without_end(defined)
        self._question, self._help = ipywidgets.HTMLMath(), ipywidgets.HTMLMath()
        self._typed = ipywidgets.Text(description="Your answer")
        self._chosen = ipywidgets.RadioButtons(layout={"width": "max-content"})
        self._verdict = ipywidgets.HTML()
        actions = {"Check": self._check, "Hint": self._hint, "New numbers": self._deal}
        buttons = [ipywidgets.Button(description=name) for name in actions]
        for button, action in zip(buttons, actions.values(), strict=True):
            button.on_click(action)
        self._more = buttons[1]
        title = ipywidgets.HTML(f"<b>Practice: {escape(defined.title)}</b>")
        fields = [self._question, self._typed, self._chosen, ipywidgets.HBox(buttons)]
        self.widget = ipywidgets.VBox(
            [title, *fields, self._verdict, self._help, ipywidgets.HTML()]
        )
        self.widget.add_class("practice-box")
        self._deal()

    def _deal(self, _: object = None) -> None:
        self._problem = problem = next(self._problems)
        self._helps = [f"<p><b>Hint.</b> {as_html(x)}</p>" for x in problem.hints]
        self._helps.append(f"<p><b>Solution.</b></p>{solution_html(problem)}")
        self._question.value = as_html(problem.question)
        self._typed.value = self._verdict.value = self._help.value = ""
        self._chosen.options, self._chosen.index = problem.choices, None
        self._typed.layout.display = "none" if problem.choices else None
        self._chosen.layout.display = None if problem.choices else "none"
        self._more.description, self._more.disabled = "Hint", False

    def _check(self, _: object) -> None:
        chosen, typed = self._chosen.value, self._typed.value.strip()
        if chosen is not None:
            advice = replies_of(self._problem)[chosen]
            kind = "wrong" if advice else "right"
        elif typed:
            kind, advice = checker_of(self._problem)._verdict(typed)
        else:
            kind, advice = "open", ""
        self._verdict.value = note_html(kind, LEADS[kind], advice)

    def _hint(self, _: object) -> None:
        self._help.value += self._helps.pop(0)
        self._more.description = "Hint" if len(self._helps) > 1 else "Solution"
        self._more.disabled = not self._helps
