"""Showing a figure: widgets in Jupyter, and every state drawn ahead for the site."""

import importlib
import math
import os
from pathlib import Path
from types import ModuleType

from IPython.display import display
from matplotlib.figure import Figure

from beyond_markowitz.inputs.errors import InputError
from beyond_markowitz.teaching import markup
from beyond_markowitz.teaching.controls import Control
from beyond_markowitz.teaching.pinning import pinned
from beyond_markowitz.teaching.scene import Draw, Scene
from beyond_markowitz.teaching.widget import live_widget, show_widget

ASSETS = Path(__file__).parent / "assets"
SITE_FLAG = "BEYOND_MARKOWITZ_SITE"
"""Names the module that writes outputs for the site, in a kernel that builds it."""

_MOST_STATES = 2000


def site() -> ModuleType | None:
    """That module, or ``None`` in a reader's notebook, where widgets can be used."""
    name = os.environ.get(SITE_FLAG)
    return importlib.import_module(name) if name else None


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
    scene = Scene(figure, pinned(draw), caption)
    css = "" if site() else f"<style>{(ASSETS / 'live-figure.css').read_text()}</style>"
    if not controls:
        html = css + markup.still_figure(scene, scene.frame({}), caption, alt)
    elif page := site():
        html = page.live_figure(scene, controls, caption, alt)
    else:
        show_widget(live_widget(scene, controls, caption, alt, css), "figure")
        return
    display({"text/html": html, "text/plain": alt}, raw=True)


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
