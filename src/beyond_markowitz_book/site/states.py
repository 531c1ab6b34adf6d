"""A live figure with every state drawn ahead, for ``live-figure.js`` to swap."""

import base64
import gzip
import itertools
import json
from collections.abc import Mapping, Sequence
from html import escape

from beyond_markowitz.teaching.controls import Control, Slider
from beyond_markowitz.teaching.markup import CLASSES, picture, readout
from beyond_markowitz.teaching.scene import Frame, Scene


def _control(control: Control, identifier: str) -> str:
    """A native input, disabled until the player has loaded the states."""
    start = escape(control.shown[control.start])
    if isinstance(control, Slider):
        field = (
            f'<input id="{identifier}" type="range" min="0" step="1" '
            f'max="{len(control.values) - 1}" value="{control.start}" '
            f'aria-valuetext="{start}" autocomplete="off" disabled>'
        )
    else:
        options = "".join(
            f"<option{' selected' * (place == control.start)}>{escape(name)}</option>"
            for place, name in enumerate(control.shown)
        )
        field = (
            f'<select id="{identifier}" autocomplete="off" disabled>{options}</select>'
        )
    return (
        f'<div class="bm-control"><label for="{identifier}">{escape(control.label)}'
        f'</label>{field}<span class="bm-value" aria-hidden="true">{start}</span></div>'
    )


def _packed(frames: Sequence[Frame], controls: Mapping[str, Control]) -> str:
    """Every state as gzipped JSON, with each distinct fragment stored once."""
    numbers: dict[str, int] = {}
    states = [
        [
            numbers.setdefault(text, len(numbers))
            for text in (readout(frame), *frame.fragments)
        ]
        for frame in frames
    ]
    shown = [control.shown for control in controls.values()]
    data = {"shown": shown, "fragments": list(numbers), "states": states}
    text = json.dumps(data, separators=(",", ":"))
    return base64.b64encode(gzip.compress(text.encode(), 6, mtime=0)).decode()


def live_figure(
    scene: Scene, controls: Mapping[str, Control], caption: str, alt: str
) -> str:
    """A figure with all its states. The last control varies fastest among them."""
    grid = itertools.product(*(control.values for control in controls.values()))
    frames = [scene.frame(dict(zip(controls, state, strict=True))) for state in grid]
    start = 0
    for control in controls.values():
        start = start * len(control.values) + control.start
    fields = "".join(
        _control(control, f"{scene.prefix}-control-{number}")
        for number, control in enumerate(controls.values())
    )
    return (
        f'<figure class="live-figure {" ".join(CLASSES)}">'
        f'{picture(scene, frames[start], alt)}<div class="bm-controls">{fields}</div>'
        f'<div class="bm-readout" aria-live="polite">{readout(frames[start])}</div>'
        f'<script type="text/plain">{_packed(frames, controls)}</script>'
        f"<figcaption>{escape(caption)}</figcaption></figure>"
    )
