"""What most of the book's figures are made of: axes, frontiers, marks and labels."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.ticker import FuncFormatter, MaxNLocator

from beyond_markowitz.inputs.arguments import one_of, whole
from beyond_markowitz.inputs.labelled import as_vector
from beyond_markowitz.model.frontier import Frontier
from beyond_markowitz.model.market import Market, terms_of
from beyond_markowitz.model.portfolio import Portfolio, Weights
from beyond_markowitz.teaching.style import COLOURS, style_of

Point = Portfolio | tuple[float, float]

# Which way a label steps from its point.
_SIDES = {
    "right": (1, 0),
    "left": (-1, 0),
    "above": (0, 1),
    "below": (0, -1),
    "above right": (1, 1),
    "above left": (-1, 1),
    "below right": (1, -1),
    "below left": (-1, -1),
}


def new_figure(panels: int = 1, height: float = 4.0, **options: Any) -> Any:
    """A figure of the book's width, and its axes, as ``plt.subplots`` returns them.

    The panels stand side by side, and on a phone one above the other. ``height`` is
    in inches, and ``options`` go to ``Figure.subplots``.

    Examples
    --------
    >>> fig, (left, right) = bt.new_figure(2)
    >>> len(fig.axes)
    2
    """
    width = 5.6 if whole("panels", panels) == 1 else 8.6
    figure = Figure((width, height), layout=ConstrainedLayoutEngine(wspace=0.05))
    return figure, figure.subplots(1, panels, **options)


class _RoomyLocator(MaxNLocator):
    """Round ticks, spaced for labels as long as −300%."""

    def __call__(self) -> Any:
        if isinstance(self.axis, Axis):
            room = self.axis.get_tick_space()
            self.set_params(nbins=min(max(round(0.75 * room), 3), 8))
        return super().__call__()


def percent_axis(axis: Axis) -> None:
    """Show the decimals on ``ax.xaxis`` or ``ax.yaxis`` in percent.

    Examples
    --------
    >>> fig, ax = bt.new_figure()
    >>> bt.percent_axis(ax.yaxis)
    >>> ax.yaxis.get_major_formatter()(0.025)
    '2.5%'
    """
    if axis.get_scale() == "linear":
        axis.set_major_locator(_RoomyLocator(steps=[1, 2, 5, 10]))
    axis.set_major_formatter(
        FuncFormatter(lambda x, _: f"{round(100 * x, 10):zg}%".replace("-", "−"))
    )


def risk_return_axes(
    ax: Axes,
    period: str,
    *,
    risk: tuple[float, float],
    mean: tuple[float, float],
    measure: str = "Standard deviation",
) -> None:
    """Put risk across and mean up, in percent per ``period``, with these limits.

    Examples
    --------
    >>> fig, ax = bt.new_figure()
    >>> bt.risk_return_axes(ax, "month", risk=(0, 0.07), mean=(0, 0.02))
    >>> ax.get_ylabel()
    'Mean return per month'
    """
    ax.set(xlim=risk, ylim=mean)
    ax.set(xlabel=f"{measure} per {period}", ylabel=f"Mean return per {period}")
    percent_axis(ax.xaxis)
    percent_axis(ax.yaxis)


def _coordinates(point: Point) -> tuple[float, float]:
    return (point.std, point.mean) if isinstance(point, Portfolio) else point


def label(
    ax: Axes, text: str, point: Point, side: str = "right", **options: Any
) -> None:
    """Write ``text`` beside a portfolio or an (x, y) point, if that is in view.

    ``side`` is ``"left"``, ``"right"``, ``"above"``, ``"below"``, or a pair such as
    ``"above left"``. ``options`` go to ``ax.annotate``. Pass ``parse_math=False`` for a
    name that you did not write yourself.

    Examples
    --------
    >>> fig, ax = bt.new_figure()
    >>> bt.label(ax, "Frontier", (0.5, 0.5), "above", color=bt.COLOURS["blue"])
    >>> ax.texts[0].get_text()
    'Frontier'
    """
    across, up = _SIDES[one_of("side", side, list(_SIDES))]
    gap = 5 if across and up else 8
    placement: dict[str, Any] = {
        "xytext": (gap * across, gap * up),
        "textcoords": "offset points",
        "ha": ("right", "center", "left")[across + 1],
        "va": ("top", "center", "bottom")[up + 1],
        "fontsize": 10.5,
    }
    ax.annotate(text, _coordinates(point), **placement | options).set_in_layout(False)


def mark(
    ax: Axes, point: Point, portfolio: str, text: str = "", side: str = "right"
) -> None:
    """Mark a portfolio or an (x, y) point in the style of :func:`style_of`.

    Examples
    --------
    >>> fig, ax = bt.new_figure()
    >>> best = bm.max_sharpe(bm.datasets.engels())
    >>> bt.mark(ax, best, "max_sharpe", "Tangency", "above left")
    >>> ax.lines[0].get_marker()
    '*'
    """
    style = style_of(portfolio)
    ax.plot(*_coordinates(point), linestyle="none", zorder=4, **style)
    if text:
        label(ax, text, point, side, color=style["color"], zorder=5)


def draw_assets(ax: Axes, market: Market, sides: Mapping[Any, str] | str = "") -> None:
    """Draw a dot for each asset.

    ``sides`` maps the assets to be named to the side for the name, or is one side for
    them all.

    Examples
    --------
    >>> fig, ax = bt.new_figure()
    >>> bt.draw_assets(ax, bm.datasets.engels(), {"Heineken": "right"})
    >>> len(ax.lines[0].get_xdata()), len(ax.texts)
    (7, 1)
    """
    std, mean, style = market.std, market.mean, style_of("asset")
    ax.plot(std.to_numpy(), mean.to_numpy(), linestyle="none", zorder=3, **style)
    if isinstance(sides, str):
        sides = dict.fromkeys(market.assets, sides) if sides else {}
    for asset, side in sides.items():
        point = std[asset], mean[asset]
        label(ax, str(asset), point, side, color=style["color"], parse_math=False)


def draw_frontier(
    ax: Axes, market: Market | Frontier, *, lower: bool = True, **options: Any
) -> None:
    """Draw the efficient frontier, and the lower branch dotted unless ``lower`` is off.

    The curve runs to the right-hand limit of the axes, so set that first. ``options``
    go to ``ax.plot``.

    Examples
    --------
    >>> fig, ax = bt.new_figure()
    >>> bt.draw_frontier(ax, bm.datasets.engels("year"))
    >>> print(f"{min(ax.lines[0].get_xdata()):.3f}")
    0.176
    """
    if isinstance(market, Frontier):
        pieces = [(market, -math.inf, math.inf)]
    else:
        pieces = [
            (s.frontier, s.start, s.end) for s in terms_of(market).path.stretches()
        ]
    edge = 1.05 * max(ax.get_xlim())
    options = {"color": COLOURS["blue"]} | options
    ax.plot(*_branch(pieces, 0, math.inf, edge), **options)
    if lower:
        dotted = {"color": options["color"], "linestyle": ":", "linewidth": 1.3}
        ax.plot(*_branch(pieces, -math.inf, 0, edge), **dotted)


def _branch(
    pieces: list[tuple[Frontier, float, float]], low: float, high: float, edge: float
) -> tuple[list[float], list[float]]:
    """Standard deviations up to ``edge``, and means, for κ from low to high."""
    stds: list[float] = []
    means: list[float] = []
    for frontier, start, end in pieces:
        room = edge**2 - frontier.gmv_variance
        if frontier.slope == 0 or room <= 0:
            continue
        reach = math.sqrt(room / frontier.slope)
        start, end = max(start, low, -reach), min(end, high, reach)
        if start < end:
            # Cubes put the points where the curve bends, which is near κ = 0.
            steps = np.linspace(np.cbrt(start), np.cbrt(end), 8 + 72 // len(pieces))
            stds.extend(frontier.std(steps**3))
            means.extend(frontier.mean(steps**3))
    return stds, means


def weight_axes(ax: Axes, names: Iterable[object], limits: tuple[float, float]) -> None:
    """Prepare axes for :func:`draw_weights`: a row for each name, weight across.

    Examples
    --------
    >>> fig, ax = bt.new_figure()
    >>> bt.weight_axes(ax, ["Shares", "Bonds"], (-0.5, 1.5))
    >>> ax.get_xlabel()
    'Weight'
    """
    rows = [str(name) for name in names]
    ax.set_yticks(range(len(rows)), rows, parse_math=False)
    ax.set(xlim=limits, ylim=(len(rows) - 0.4, -0.6), xlabel="Weight")
    ax.tick_params(axis="y", length=0)
    ax.grid(False, axis="y")
    ax.spines["left"].set_visible(False)
    ax.axvline(0, color=COLOURS["grey"], linewidth=0.8)
    percent_axis(ax.xaxis)


def draw_weights(
    ax: Axes,
    weights: Weights,
    *,
    shift: float = 0.0,
    height: float = 0.65,
    **options: Any,
) -> None:
    """Draw a bar for each weight. One that runs off the axes ends in an arrowhead.

    A portfolio, dict or Series whose names are all those of rows is drawn by name, and
    anything else by position. ``shift`` moves the bars down their rows, to set two
    portfolios side by side. ``options``, such as ``color``, go to ``PolyCollection``.

    Examples
    --------
    >>> fig, ax = bt.new_figure()
    >>> bt.weight_axes(ax, ["Shares", "Bonds"], (-0.5, 1.5))
    >>> bt.draw_weights(ax, [0.6, 0.4], color=bt.COLOURS["red"])
    >>> len(ax.collections[0].get_paths())
    2
    """
    given = weights.weights if isinstance(weights, Portfolio) else as_vector(weights)
    left, right = ax.get_xlim()
    bars = []
    for row, weight in zip(_rows(ax, given), np.asarray(given, float), strict=True):
        tip = min(max(weight, left), right)
        neck = tip - np.sign(weight - tip) * 0.04 * (right - left)
        y, half = row + shift, height / 2
        bars.append(
            [(0, y - half), (neck, y - half), (tip, y), (neck, y + half), (0, y + half)]
        )
    style: dict[str, Any] = {"color": COLOURS["blue"], "linewidth": 0, **options}
    ax.add_collection(PolyCollection(bars, **style), autolim=False)


def _rows(ax: Axes, weights: Any) -> Iterable[float]:
    """The row of each weight: that of its name, if every name has one row."""
    ticks = list(ax.get_yticks())
    rows = ax.yaxis.get_major_formatter().format_ticks(ticks)
    names = list(map(str, weights.index)) if isinstance(weights, pd.Series) else []
    if names and all(rows.count(name) == 1 for name in names):
        return [ticks[rows.index(name)] for name in names]
    return range(len(weights))
