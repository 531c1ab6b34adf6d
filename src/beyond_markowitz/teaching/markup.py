"""The HTML of a figure in one state."""

import itertools
from html import escape

from beyond_markowitz.teaching.scene import Frame, Scene

# MathJax must leave read-outs alone: they may hold a reader's asset names.
CLASSES = ("bm-figure", "tex2jax_ignore", "mathjax_ignore")


def picture(scene: Scene, frame: Frame, alt: str) -> str:
    """The figure in one state, with an ``<svg>`` a panel so that they can wrap."""
    still, moving = f"{scene.prefix}-still", f"{scene.prefix}-moving"
    content = (
        f'<defs>{scene.definitions}</defs><g id="{still}">{scene.still}</g>'
        f'<g id="{moving}" class="bm-moving">{"".join(frame.fragments)}</g>'
    )
    panels = []
    for left, right in itertools.pairwise(scene.cuts):
        panels.append(
            f'<svg viewBox="{left:.2f} 0 {right - left:.2f} {scene.height:.2f}" '
            f'style="--share:{right - left:.2f}" aria-hidden="true">{content}</svg>'
        )
        content = f'<use href="#{still}"/><use href="#{moving}"/>'
    return (
        f'<div class="bm-picture" role="img" aria-label="{escape(alt)}" '
        f'style="max-width:{1.4 * scene.width:.0f}px">{"".join(panels)}</div>'
    )


def readout(frame: Frame) -> str:
    """The numbers of one state, or the reason why it has no solution."""
    if frame.refusal:
        return f'<p class="bm-refusal"><b>No solution.</b> {escape(frame.refusal)}</p>'
    items = "".join(
        f"<div><dt>{escape(str(name))}</dt><dd>{escape(_shown(value))}</dd></div>"
        for name, value in frame.readout.items()
    )
    return f'<dl class="bm-numbers">{items}</dl>' if items else ""


def _shown(value: object) -> str:
    text = f"{value:.4g}" if isinstance(value, float) else str(value)
    return "−" + text[1:] if text[:1] == "-" and text[1:2].isdigit() else text


def still_figure(scene: Scene, frame: Frame, caption: str, alt: str) -> str:
    """A figure without controls."""
    return (
        f'<figure class="{" ".join(CLASSES)}">{picture(scene, frame, alt)}'
        f"{readout(frame)}<figcaption>{escape(caption)}</figcaption></figure>"
    )
