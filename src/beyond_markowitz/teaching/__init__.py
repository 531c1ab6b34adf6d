"""The tools that the chapters teach with: live figures, checks and exercises.

A chapter imports them as ``from beyond_markowitz import teaching as bt``.
"""

from beyond_markowitz.teaching.checks import (
    CheckError,
    check_identity,
    check_library,
    check_quoted,
)
from beyond_markowitz.teaching.choices import show_choices
from beyond_markowitz.teaching.controls import Choice, Slider
from beyond_markowitz.teaching.drawing import (
    draw_assets,
    draw_frontier,
    draw_weights,
    label,
    mark,
    new_figure,
    percent_axis,
    risk_return_axes,
    weight_axes,
)
from beyond_markowitz.teaching.equations import show_equations
from beyond_markowitz.teaching.exercises import Exercise
from beyond_markowitz.teaching.figures import show_figure
from beyond_markowitz.teaching.practising import practice
from beyond_markowitz.teaching.problems import Problem
from beyond_markowitz.teaching.style import COLOURS, style_of, use_style
from beyond_markowitz.teaching.tables import show_table
from beyond_markowitz.teaching.upload import upload_files

__all__ = [
    "COLOURS",
    "CheckError",
    "Choice",
    "Exercise",
    "Problem",
    "Slider",
    "check_identity",
    "check_library",
    "check_quoted",
    "draw_assets",
    "draw_frontier",
    "draw_weights",
    "label",
    "mark",
    "new_figure",
    "percent_axis",
    "practice",
    "risk_return_axes",
    "show_choices",
    "show_equations",
    "show_figure",
    "show_table",
    "style_of",
    "upload_files",
    "use_style",
    "weight_axes",
]
