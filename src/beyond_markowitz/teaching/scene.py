"""A matplotlib figure as SVG: the still part once, and the moving part by state."""

import hashlib
import io
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import matplotlib as mpl
from matplotlib.artist import Artist
from matplotlib.backends.backend_svg import FigureCanvasSVG, RendererSVG
from matplotlib.figure import Figure

from beyond_markowitz.inputs.errors import InputError, NoSolutionError
from beyond_markowitz.teaching.style import COLOURS

Draw = Callable[..., Mapping[str, object] | None]

_SVG_SETTINGS: Any = {"svg.fonttype": "path", "svg.hashsalt": "live-figure"}
_NO_METADATA = dict.fromkeys(["Creator", "Date", "Format", "Type"])
_THEMED = {colour: f"var(--bm-{name},{colour})" for name, colour in COLOURS.items()}
_THEMED["#000000"] = _THEMED[COLOURS["ink"]]

_BODY = re.compile(r"</style>\s*</defs>(.*)</svg>", re.DOTALL)
_NOISE = re.compile(r'<!--.*?-->|(?<=<g) id="[^"]*"', re.DOTALL)
_DEFINITION = re.compile(
    r'<path id="([^"]*-[^"]*)"[^>]*/>|<clipPath id="([^"]*)">.*?</clipPath>'
)
_LONG_COORDINATE = re.compile(r"(?<=[1-9]\d\.\d\d)\d+|(?<=[1-9]\d\d\.\d\d)\d+")
_COLOUR = re.compile(r"(?<=: )#[0-9a-f]{6}")
_IDENTIFIER = re.compile(r'( id="|href="#|url\(#)')


@dataclass(frozen=True)
class Frame:
    """One state: an SVG fragment for each moving artist, and what to say below."""

    fragments: tuple[str, ...]
    readout: Mapping[str, object]
    refusal: str = ""


class Scene:
    """Renders what is on a figure now, and later whatever ``draw`` adds to it."""

    def __init__(self, figure: Figure, draw: Draw | None, name: str) -> None:
        self._figure, self._draw = figure, draw
        self._definitions: dict[str, str] = {}
        FigureCanvasSVG(figure)
        figure.set_dpi(72)
        figure.patch.set_visible(False)
        for ax in figure.axes:
            ax.patch.set_visible(False)
        self.width, self.height = (72 * float(x) for x in figure.get_size_inches())
        with mpl.rc_context(_SVG_SETTINGS):
            still = self._svg(figure)
        figure.set_layout_engine("none")
        for ax in figure.axes:
            ax.set_autoscale_on(False)
        # Figures share a page, so each keeps its SVG identifiers under its own prefix.
        self.prefix = "f" + hashlib.sha256((name + still).encode()).hexdigest()[:6]
        self.still = self._tidy(still)
        self.cuts = self._cuts()
        self._fixed = self._frame_of_reference()

    @property
    def definitions(self) -> str:
        """The glyphs and clip paths that everything rendered so far refers to."""
        return "".join(self._definitions.values())

    def frame(self, values: Mapping[str, object]) -> Frame:
        """Call ``draw``, render the artists that it added, and take them off again."""
        if self._draw is None:
            return Frame((), {})
        before = set(self._artists())
        containers = [list(ax.containers) for ax in self._figure.axes]
        try:
            try:
                readout, refusal = self._draw(**values) or {}, ""
            except NoSolutionError as error:
                readout, refusal = {}, str(error)
            if self._frame_of_reference() != self._fixed:
                raise InputError(
                    "draw changed the axes' limits, ticks or titles, which are drawn "
                    "only once. Set them before show_figure, and only add artists."
                )
            moving = [artist for artist in self._artists() if artist not in before]
            moving.sort(key=lambda artist: artist.get_zorder())
            with mpl.rc_context(_SVG_SETTINGS):
                fragments = tuple(self._tidy(self._svg(artist)) for artist in moving)
            return Frame(fragments, readout, refusal)
        finally:
            for artist in self._artists():
                if artist not in before:
                    artist.remove()
            for ax, kept in zip(self._figure.axes, containers, strict=False):
                ax.containers[:] = kept
                ax.set_prop_cycle(None)

    def _artists(self) -> list[Artist]:
        children = [child for ax in self._figure.axes for child in ax.get_children()]
        return [*children, *self._figure.texts, *self._figure.legends]

    def _frame_of_reference(self) -> list[object]:
        return [
            (
                ax.get_xlim(),
                ax.get_ylim(),
                ax.get_xlabel(),
                ax.get_ylabel(),
                ax.get_title("left") + ax.get_title("center"),
                ax.xaxis.get_major_locator(),
                ax.yaxis.get_major_locator(),
            )
            for ax in self._figure.axes
        ]

    def _svg(self, artist: Artist) -> str:
        text = io.StringIO()
        renderer = RendererSVG(self.width, self.height, text, metadata=_NO_METADATA)
        artist.draw(renderer)
        renderer.finalize()
        return _BODY.findall(text.getvalue())[0]

    def _tidy(self, svg: str) -> str:
        """Shorten the markup, theme its colours, and store shared definitions once."""

        def store(definition: re.Match[str]) -> str:
            self._definitions[definition[1] or definition[2]] = definition[0]
            return ""

        svg = " ".join(_NOISE.sub("", svg).split()).replace("> <", "><")
        svg = _COLOUR.sub(lambda colour: _THEMED.get(colour[0], colour[0]), svg)
        if "<image" not in svg:
            svg = _LONG_COORDINATE.sub("", svg)
        svg = _IDENTIFIER.sub(rf"\1{self.prefix}", svg.replace("xlink:href", "href"))
        return _DEFINITION.sub(store, svg).replace("<defs></defs>", "").strip()

    def _cuts(self) -> list[float]:
        """The x at both edges, and in each gap between panels."""
        figure = self._figure
        cuts = [0.0]
        shared = any(
            len(ax.get_shared_y_axes().get_siblings(ax)) > 1 for ax in figure.axes
        )
        if len(figure.axes) > 1 and not (shared or figure.legends or figure.texts):
            boxes = [ax.get_tightbbox() for ax in figure.axes]
            spans = sorted((box.x0, box.x1) for box in boxes if box)
            reach = spans[0][1]
            for left, right in spans[1:]:
                # A colour bar is too narrow to stand as a panel of its own.
                if left >= reach and right - left > 0.2 * self.width:
                    cuts.append((left + reach) / 2)
                reach = max(reach, right)
        return [*cuts, self.width]
