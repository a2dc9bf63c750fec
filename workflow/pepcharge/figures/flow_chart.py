"""Figure S9 is a flow chart from peaks, through calibration and the readings, to a CSD.

x runs from 0 to 1 across the figure. A box's y is its level, which counts down from the top.
"""

import textwrap
from itertools import pairwise

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import FancyArrowPatch, Rectangle

from pepcharge.figures.style import BLUE, GREEN, GREY, ORANGE, TWO_COLUMNS, literal, new_figure

_READING_COLOURS = {"Present": GREEN, "Absent": GREY, "Ambiguous": ORANGE}
_CENTRE = 0.5
_BOX_HEIGHT = 0.7
_WIDEST_BOX = 0.6
_WIDEST_LEVEL = 0.92  # the sum of the widths of its boxes
_BOX_SPACING = 1.075  # from one box's centre to the next, in box widths
_CHARACTERS_ACROSS = 140  # of a description, in the whole width of the figure


def draw(table: pd.DataFrame) -> Figure:
    """Draw a box for each row, with its `step` and `description`. Each `level` feeds the next."""
    level_count = table["level"].max() + 1
    figure = new_figure(TWO_COLUMNS, 0.85 * level_count)
    axes = figure.subplots()

    centres_by_level = []
    for level, boxes in table.groupby("level"):
        width = min(_WIDEST_BOX, _WIDEST_LEVEL / len(boxes))
        places_from_middle = np.arange(len(boxes)) - (len(boxes) - 1) / 2
        centres = _CENTRE + places_from_middle * _BOX_SPACING * width
        for x, box in zip(centres, boxes.itertuples(), strict=True):
            _draw_box(axes, x, level, width, box.step, box.description)
        centres_by_level.append(centres)

    for level, (above, below) in enumerate(pairwise(centres_by_level)):
        # There is an arrow for each box of the fuller level. The arrows stand closer together than
        # those boxes, so that they also touch a single box on the other level.
        for centre in max(above, below, key=len):
            _draw_arrow(axes, _CENTRE + 0.7 * (centre - _CENTRE), level)

    axes.set(xlim=(0, 1), ylim=(level_count - 0.6, -0.4))
    axes.set_axis_off()
    return figure


def _draw_box(axes: Axes, x: float, y: float, width: float, step: str, description: str) -> None:
    colour = _READING_COLOURS.get(step, BLUE)
    corner = (x - width / 2, y - _BOX_HEIGHT / 2)
    axes.add_patch(Rectangle(corner, width, _BOX_HEIGHT, facecolor=(colour, 0.1), edgecolor=colour))
    axes.text(x, y - 0.21, step, ha="center", va="center", weight="bold")
    lines = textwrap.fill(literal(description, 250), int(width * _CHARACTERS_ACROSS))
    axes.text(x, y + 0.1, lines, ha="center", va="center", size=6.5)


def _draw_arrow(axes: Axes, x: float, level: int) -> None:
    """Draw an arrow from the bottom of a level to the top of the next."""
    arrow = FancyArrowPatch(
        (x, level + _BOX_HEIGHT / 2),
        (x, level + 1 - _BOX_HEIGHT / 2),
        arrowstyle="-|>",
        mutation_scale=8,
        shrinkA=0,
        shrinkB=0,
        lw=0.9,
        color=GREY,
    )
    axes.add_patch(arrow)
