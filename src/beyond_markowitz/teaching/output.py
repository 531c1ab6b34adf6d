"""What the teaching tools put below a cell: HTML, one-line verdicts and widgets."""

import importlib
import os
from html import escape
from types import ModuleType

import ipywidgets
from IPython.display import display

SITE_FLAG = "BEYOND_MARKOWITZ_SITE"
"""Names the module that writes outputs for the site, in a kernel that builds it."""

_LOOKS = {
    "right": ("✓", "#00a374"),
    "wrong": ("✗", "#d55e00"),
    "open": ("○", "#8a94a0"),
}
LEADS = {"right": "Correct.", "wrong": "Not yet.", "open": "Not answered yet."}


def site() -> ModuleType | None:
    """The module that ``SITE_FLAG`` names, or ``None`` in a reader's notebook."""
    name = os.environ.get(SITE_FLAG)
    return importlib.import_module(name) if name else None


def show_html(html: str, text: str) -> None:
    """Show HTML, or the plain text where HTML cannot be shown."""
    display({"text/html": html, "text/plain": text}, raw=True)


def note_html(kind: str, lead: str, text: str, latex: str = "") -> str:
    """A bold lead and plain text behind a coloured rule, with maths below."""
    sign, colour = _LOOKS[kind]
    maths = f'<div class="math">\\[{escape(latex)}\\]</div>' if latex else ""
    return (
        f'<div class="bm-note bm-{kind}" style="border-left:3px solid {colour};'
        'margin:.3em 0;padding:.1em .7em"><span class="tex2jax_ignore mathjax_ignore">'
        f"<b>{sign} {lead}</b> {escape(text)}</span>{maths}</div>"
    )


def show_note(kind: str, lead: str, text: str, latex: str = "") -> None:
    """Show that note below the cell."""
    show_html(note_html(kind, lead, text, latex), f"{lead} {text}".strip())


def show_widget(box: ipywidgets.Box, what: str) -> None:
    """Show it, below a line that stands in for it when a saved notebook is opened."""
    name = f"bm-{box.model_id}"
    box.children[-1].value += f"<style>.{name} {{display: none}}</style>"
    words = f"To bring back this {what}, run all the cells."
    show_html(f'<i class="{name}">{words}</i>', words)
    display(box)
