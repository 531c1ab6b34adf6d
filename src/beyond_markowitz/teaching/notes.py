"""The one-line verdicts that checks and exercises show below their cell."""

from html import escape

from IPython.display import display

_LOOKS = {
    "right": ("✓", "#00a374"),
    "wrong": ("✗", "#d55e00"),
    "open": ("○", "#8a94a0"),
}
LEADS = {"right": "Correct.", "wrong": "Not yet.", "open": "Not answered yet."}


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
    html = note_html(kind, lead, text, latex)
    display({"text/html": html, "text/plain": f"{lead} {text}".strip()}, raw=True)
