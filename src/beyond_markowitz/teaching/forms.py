"""What a reader answers on the page: an exercise's form, and a prediction's choices."""

import base64
import json
from collections.abc import Mapping, Sequence
from html import escape

from IPython.display import display

from beyond_markowitz.inputs.arguments import one_of
from beyond_markowitz.inputs.errors import InputError
from beyond_markowitz.teaching.figures import on_site

_PLAIN = "tex2jax_ignore mathjax_ignore"


def show_form(fields: Sequence[str], key: Mapping[str, object]) -> None:
    """Show a form that ``answers.js`` marks by ``key``, which is not on show."""
    packed = base64.b64encode(json.dumps(key).encode())
    example = "12.5%" if key["percent"] else "0.125"
    inputs = "".join(
        f'<label><span>{escape(name)}</span><input type="text" autocomplete="off" '
        'autocapitalize="off" spellcheck="false" enterkeyhint="done" '
        f'placeholder="like {example}"></label>'
        for name in fields
    )
    html = (
        f'<form class="answer-box {_PLAIN}" data-key="{packed.decode()}">{inputs}'
        '<button type="submit" disabled>Check</button>'
        '<p class="bm-verdict" role="status"></p>'
        "<noscript>Checking an answer here needs JavaScript.</noscript></form>"
    )
    display({"text/html": html, "text/plain": "Not answered yet."}, raw=True)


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
    items = []
    for choice, reason in choices.items():
        kind, lead = (
            ("right", "✓ Yes.") if choice == answer else ("wrong", "✗ Not quite.")
        )
        why = f'<p class="bm-reason bm-{kind}"><b>{lead}</b> {escape(reason)}</p>'
        if on_site():
            pick = f'<label><input type="radio" name="choice"> {escape(choice)}</label>'
            items.append(f'<div class="bm-choice">{pick}{why}</div>')
        else:  # Notebook editors strip forms and styles from outputs, but not this.
            items.append(f"<details><summary>{escape(choice)}</summary>{why}</details>")
    body = "".join(items)
    if on_site():
        legend = "<legend>Your prediction</legend>"
        body = f'<form><fieldset aria-live="polite">{legend}{body}</fieldset></form>'
    html = f'<div class="bm-question {_PLAIN}">{body}</div>'
    display({"text/html": html, "text/plain": "\n".join(choices)}, raw=True)
