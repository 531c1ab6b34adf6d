"""Showing a figure: widgets in Jupyter, and every state drawn ahead for the site."""

import math
from collections.abc import Mapping
from html import escape
from pathlib import Path
from types import FunctionType
from typing import Any

import ipywidgets
from matplotlib.figure import Figure

from beyond_markowitz.inputs.errors import InputError
from beyond_markowitz.teaching import markup
from beyond_markowitz.teaching.controls import Control, Slider
from beyond_markowitz.teaching.output import show_html, show_widget, site
from beyond_markowitz.teaching.scene import Draw, Frame, Scene

ASSETS = Path(__file__).parent / "assets"
_MOST_STATES = 2000


def show_figure(
    figure: Figure,
    draw: Draw | None = None,
    /,
    *,
    caption: str,
    alt: str,
    **controls: Control,
) -> None:
    """Show a figure with its caption, live if it has controls.

    What is on ``figure`` already is drawn once, and its axes stay fixed. For each
    state, ``draw`` gets the controls' values as keywords, adds the artists that move,
    and returns the read-out. If it raises :class:`~beyond_markowitz.NoSolutionError`,
    the figure keeps what was drawn until then and shows the reason. ``draw``
    sees the notebook's variables as they are now, whatever later cells assign.

    Parameters
    ----------
    figure
        A figure from :func:`new_figure`.
    draw
        Adds the moving artists, and returns a mapping from names to what they read.
    caption
        Plain text to stand below the figure.
    alt
        A description for a reader who cannot see it.
    **controls
        A :class:`Slider` or :class:`Choice` for each parameter of ``draw``.

    Examples
    --------
    >>> market = bm.datasets.engels("year")
    >>> fig, ax = bt.new_figure()
    >>> bt.risk_return_axes(ax, "year", risk=(0, 0.4), mean=(0, 0.2))
    >>> bt.draw_frontier(ax, market)
    >>> def draw(aversion):
    ...     best = bm.mean_variance(market, aversion)
    ...     bt.mark(ax, best, "mean_variance")
    ...     return {"Mean": f"{best.mean:.1%}"}
    >>> bt.show_figure(
    ...     fig,
    ...     draw,
    ...     aversion=bt.Slider("Risk aversion", [1, 2, 5, 10]),
    ...     caption="The best portfolio for each risk aversion.",
    ...     alt="A point slides down the frontier as risk aversion grows.",
    ... )
    {...}
    VBox(...)
    """
    _check_definition(draw, caption, alt, controls)
    scene = Scene(figure, _pinned(draw), caption)
    css = "" if site() else f"<style>{(ASSETS / 'live-figure.css').read_text()}</style>"
    if not controls:
        html = css + markup.still_figure(scene, scene.frame({}), caption, alt)
    elif page := site():
        html = page.live_figure(scene, controls, caption, alt)
    else:
        show_widget(_live_widget(scene, controls, caption, alt, css), "figure")
        return
    show_html(html, alt)


def _check_definition(
    draw: Draw | None, caption: str, alt: str, controls: dict[str, Control]
) -> None:
    if not (caption.strip() and alt.strip()):
        raise InputError("A figure needs both a caption and alt text.")
    for name, control in controls.items():
        if not isinstance(control, Control):
            raise InputError(f"{name} must be a Slider or a Choice.")
    if controls and draw is None:
        raise InputError("A figure with controls needs a function that draws a state.")
    states = math.prod(len(control.values) for control in controls.values())
    if states > _MOST_STATES:
        raise InputError(
            f"The controls make {states} states, and the site would draw every one. "
            f"Use fewer values, for at most {_MOST_STATES} states."
        )


def _pinned(function: Any) -> Any:
    """A copy of ``function`` that later assignments to its globals cannot reach.

    Every figure in a notebook calls its axes ``ax``. Without this, an early figure's
    slider would draw on the last figure. The notebook's other functions are pinned
    too, since ``function`` may call them.
    """
    if not isinstance(function, FunctionType):
        return function
    live = function.__globals__
    snapshot: dict[str, Any] = {}

    def rebound(value: Any) -> Any:
        if not (isinstance(value, FunctionType) and value.__globals__ is live):
            return value
        copy = FunctionType(
            value.__code__, snapshot, None, value.__defaults__, value.__closure__
        )
        copy.__kwdefaults__ = value.__kwdefaults__
        return copy

    snapshot.update({name: rebound(value) for name, value in list(live.items())})
    return rebound(function)


def _field(control: Control) -> ipywidgets.ValueWidget:
    is_slider = isinstance(control, Slider)
    return (ipywidgets.SelectionSlider if is_slider else ipywidgets.Dropdown)(
        options=control.shown,
        index=control.start,
        description=control.label,
        style={"description_width": "initial"},
        layout={"width": "min(98%, 36em)" if is_slider else "max-content"},
    )


def _live_widget(
    scene: Scene, controls: Mapping[str, Control], caption: str, alt: str, css: str
) -> ipywidgets.VBox:
    """The picture, the controls, the read-out and the caption, in one box."""
    fields = {name: _field(control) for name, control in controls.items()}
    picture, numbers = ipywidgets.HTML(), ipywidgets.HTML()

    def current() -> Frame:
        return scene.frame(
            {name: controls[name].values[field.index] for name, field in fields.items()}
        )

    def show(frame: Frame) -> None:
        picture.value = markup.picture(scene, frame, alt)
        numbers.value = f'<div aria-live="polite">{markup.readout(frame)}</div>'

    def update(_: object) -> None:
        try:
            show(current())
        except Exception as error:
            # Jupyter hides a callback's traceback in its log, and the old picture
            # would pass for the new state.
            show(Frame((), {"The figure's code failed": repr(error)}))
            raise

    # The first state is drawn outside any callback, so that an error fails the cell.
    show(current())
    for field in fields.values():
        field.observe(update, "index")
    note = ipywidgets.HTML(f"{css}<figcaption>{escape(caption)}</figcaption>")
    box = ipywidgets.VBox([picture, *fields.values(), numbers, note])
    for name in markup.CLASSES:
        box.add_class(name)
    return box
