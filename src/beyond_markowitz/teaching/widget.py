"""A live figure as ipywidgets, drawn by the running kernel as the controls move."""

from collections.abc import Mapping
from html import escape

import ipywidgets
from IPython.display import display

from beyond_markowitz.teaching import markup
from beyond_markowitz.teaching.controls import Control, Slider
from beyond_markowitz.teaching.scene import Frame, Scene


def _field(control: Control) -> ipywidgets.ValueWidget:
    is_slider = isinstance(control, Slider)
    return (ipywidgets.SelectionSlider if is_slider else ipywidgets.Dropdown)(
        options=control.shown,
        index=control.start,
        description=control.label,
        style={"description_width": "initial"},
        layout={"width": "min(98%, 36em)" if is_slider else "max-content"},
    )


def live_widget(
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


def show_widget(box: ipywidgets.Box, what: str) -> None:
    """Show it, below a line that stands in for it when a saved notebook is opened."""
    name = f"bm-{box.model_id}"
    box.children[-1].value += f"<style>.{name} {{display: none}}</style>"
    words = f"To bring back this {what}, run all the cells."
    line = {"text/html": f'<i class="{name}">{words}</i>', "text/plain": words}
    display(line, raw=True)
    display(box)
