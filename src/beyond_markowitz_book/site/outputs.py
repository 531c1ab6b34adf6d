"""What the teaching tools show on the site, where no kernel runs.

A kernel that builds the site is given this module's name, as matplotlib is given a
backend's. Each function returns HTML, which a script in ``assets/`` brings to life.
"""

import base64
import json
from collections.abc import Mapping, Sequence
from html import escape
from typing import Any

from beyond_markowitz.teaching.practising import checker_of, replies_of
from beyond_markowitz.teaching.problems import Practice, as_html, solution_html
from beyond_markowitz_book.site.formulas import formula_key
from beyond_markowitz_book.site.states import live_figure

__all__ = ["form", "live_figure", "practice_box", "prediction"]


def form(fields: Sequence[str], key: dict[str, Any]) -> str:
    """An exercise's form, which the page marks by a key that is not on show."""
    if "formula" in key:
        key, example = formula_key(**key), "sqrt(2*a)/b^2"
        if not key:
            return "<p>To check this formula, run the chapter as a notebook.</p>"
    else:
        example = "12.5%" if key["percent"] else "0.125"
    packed = base64.b64encode(json.dumps(key).encode()).decode()
    inputs = "".join(
        f'<label><span>{escape(name)}</span><input type="text" autocomplete="off" '
        'autocapitalize="off" spellcheck="false" enterkeyhint="done" '
        f'placeholder="like {example}"></label>'
        for name in fields
    )
    kind = " bm-formula" * ("letters" in key)
    return (
        f'<form class="answer-box{kind} tex2jax_ignore mathjax_ignore" '
        f'data-key="{packed}">{inputs}<button type="submit" disabled>Check</button>'
        '<p class="bm-verdict" role="status"></p>'
        "<noscript>Checking an answer here needs JavaScript.</noscript></form>"
    )


def prediction(replies: Mapping[str, str]) -> str:
    """A radio button for each choice, which shows its reply. Both come as HTML."""
    choices = "".join(
        '<div class="bm-choice"><label><input type="radio" name="choice"> '
        f"{choice}</label>{reply}</div>"
        for choice, reply in replies.items()
    )
    legend = "<legend>Your choice</legend>"
    return f'<form><fieldset aria-live="polite">{legend}{choices}</fieldset></form>'


def practice_box(defined: Practice) -> str:
    """A problem's first variant, and all of them as data that the build takes out."""
    variants: list[dict[str, object]] = [
        {
            "question": as_html(x.question),
            "hints": [as_html(hint) for hint in x.hints],
            "solution": solution_html(x),
            "choices": list(replies_of(x).items()),
            "key": None if x.choices else checker_of(x)._key(),
        }
        for x in defined.variants()
    ]
    data = {"label": defined.label, "title": defined.title, "variants": variants}
    return (
        f'<div class="practice-box" id="{defined.label}"><p class="bm-title">'
        f'<b>Practice</b> <span class="mathjax_ignore">{escape(defined.title)}</span>'
        f'</p><p class="bm-statement">{variants[0]["question"]}</p></div>'
        f"<!--variants {base64.b64encode(json.dumps(data).encode()).decode()}-->"
    )
