"""Finding labels that overlap, are crossed by a line, or are cut off, in any state."""

import itertools

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.text import Text
from matplotlib.transforms import Bbox

from beyond_markowitz import NoSolutionError
from beyond_markowitz.teaching.scene import Scene

# A text's box reaches this many points beyond the ink of its letters.
_MARGIN = 1.5
# A line that is fainter than this is background, as the grid is.
_FAINT = 0.35


def _box(text, renderer):
    if hasattr(text, "update_positions"):
        if not text._check_xy(renderer):
            return None
        text.update_positions(renderer)
    return Text.get_window_extent(text, renderer).padded(-_MARGIN)


def _labels(figure, renderer):
    texts = [*figure.texts, *(text for ax in figure.axes for text in ax.texts)]
    legends = [*figure.legends, *filter(None, (ax.get_legend() for ax in figure.axes))]
    texts += [text for legend in legends for text in legend.get_texts()]
    shown = [text for text in texts if text.get_visible() and text.get_text().strip()]
    return [(text, box) for text in shown if (box := _box(text, renderer))]


def _frame(figure, renderer):
    """The boxes of the titles, the axes' names, and the ticks' labels in view."""
    texts = []
    for ax in (ax for ax in figure.axes if ax.axison):
        texts += [ax.title, ax._left_title]
        for axis in (x for x in (ax.xaxis, ax.yaxis) if x.get_visible()):
            texts += [axis.label, *(tick.label1 for tick in axis._update_ticks())]
    shown = [text for text in texts if text.get_visible() and text.get_text()]
    return [(text, _box(text, renderer)) for text in shown]


def _crosses(ax, box):
    """Whether a curve or a marker of these axes passes through the box."""
    if not (box := Bbox.intersection(box, ax.bbox)):
        return False
    for line in (x for x in ax.lines if (x.get_alpha() or 1) >= _FAINT):
        path = line.get_transform().transform_path(line.get_path())
        drawn = line.get_linestyle() != "None" and line.get_linewidth() > 0
        if drawn and len(path) > 1 and path.intersects_bbox(box, filled=False):
            return True
        reach = box.padded(line.get_markersize() / 4)
        if line.get_marker() != "None" and reach.count_contains(path.vertices):
            return True
    return any(
        lines.get_transform().transform_path(path).intersects_bbox(box, filled=False)
        for lines in ax.collections
        if isinstance(lines, LineCollection) and (lines.get_alpha() or 1) >= _FAINT
        for path in lines.get_paths()
    )


def _faults(figure, labels, frame):
    for text, box in labels + frame:
        if np.any(box.min < 0) or np.any(box.max > figure.bbox.max):
            yield f"{text.get_text()!r} is cut off"
    for text, box in labels:
        if text.get_rotation() % 90 == 0 and any(_crosses(x, box) for x in figure.axes):
            yield f"a line or a marker crosses {text.get_text()!r}"
    pairs = [*itertools.combinations(labels, 2), *itertools.product(labels, frame)]
    for (first, box), (second, other) in pairs:
        if box.overlaps(other):
            yield f"{first.get_text()!r} overlaps {second.get_text()!r}"


def label_faults(figure, draw=None, /, *, caption="", alt="", **controls):
    """Each fault of a figure, with the states in which it shows."""
    scene = Scene(figure, None, caption)
    renderer = figure._get_renderer()
    frame, still, found = _frame(figure, renderer), set(scene._artists()), {}
    for (first, box), (second, other) in itertools.combinations(frame, 2):
        if box.overlaps(other) and first.get_rotation() % 90 == 0:
            found[f"{first.get_text()!r} overlaps {second.get_text()!r}"] = [()]
    grid = itertools.product(*(range(len(x.values)) for x in controls.values()))
    for state in grid:
        chosen = list(zip(controls.items(), state, strict=True))
        try:
            if draw:
                draw(**{name: x.values[place] for (name, x), place in chosen})
        except NoSolutionError:
            pass
        for fault in _faults(figure, _labels(figure, renderer), frame):
            shown = tuple(x.shown[place] for (_, x), place in chosen)
            found.setdefault(fault, []).append(shown)
        for artist in set(scene._artists()) - still:
            artist.remove()
        for ax in figure.axes:
            ax.set_prop_cycle(None)
    return found
