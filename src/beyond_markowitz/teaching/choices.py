"""The choices for a prediction, each of which says why it is right or not."""

from collections.abc import Mapping
from html import escape

from beyond_markowitz.inputs.arguments import one_of
from beyond_markowitz.inputs.errors import InputError
from beyond_markowitz.teaching.output import show_html, site


def show_choices(choices: Mapping[str, str], *, answer: str) -> None:
    """Offer answers to the question above. Picking one shows why it is right or not.

    Parameters
    ----------
    choices
        A mapping from each choice to its reason, both as plain text.
    answer
        The choice that is right.

    Examples
    --------
    >>> bt.show_choices(
    ...     {"It falls.": "Its weights ignore the means.", "It stays.": "They do."},
    ...     answer="It stays.",
    ... )
    {...It falls...Not quite...}
    """
    one_of("answer", answer, list(choices))
    if len(choices) < 2 or not all(reason.strip() for reason in choices.values()):
        raise InputError("A question needs two or more choices, each with a reason.")
    replies = {}
    for choice, reason in choices.items():
        kind, lead = (
            ("right", "✓ Yes.") if choice == answer else ("wrong", "✗ Not quite.")
        )
        reply = f'<p class="bm-reason bm-{kind}"><b>{lead}</b> {escape(reason)}</p>'
        replies[escape(choice)] = reply
    body = page.prediction(replies) if (page := site()) else _folds(replies)
    html = f'<div class="bm-question tex2jax_ignore mathjax_ignore">{body}</div>'
    show_html(html, "\n".join(choices))


def _folds(replies: Mapping[str, str]) -> str:
    """Notebook editors strip forms from outputs, but they keep ``<details>``."""
    look = "cursor:pointer;margin:.3em 0;padding:.3em .7em;border:1px solid #8a94a0"
    return "<i>Click your choice.</i>" + "".join(
        f'<details><summary style="{look}">{choice}</summary>{reply}</details>'
        for choice, reply in replies.items()
    )
