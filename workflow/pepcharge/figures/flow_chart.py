"""Figure S9: from peaks, through calibration and the three kinds of reading, to a CSD."""

import textwrap
from itertools import pairwise
from typing import Any

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.patches import FancyArrowPatch, Rectangle

from pepcharge.figures.style import BLUE, GREEN, GREY, ORANGE, TWO_COLUMNS, literal, new_figure

_HALF_HEIGHT = 0.35
_COLOURS = {"Present": GREEN, "Absent": GREY, "Ambiguous": ORANGE}
_ARROW: Any = {"arrowstyle": "-|>", "mutation_scale": 8, "shrinkA": 0, "shrinkB": 0, "lw": 0.9}


def draw(table: pd.DataFrame) -> Figure:
    """A box per row, with its `step` and `description`. Each `level` feeds the next."""
    depth = table["level"].max() + 1
    figure = new_figure(TWO_COLUMNS, 0.85 * depth)
    axes, places = figure.subplots(), []
    for level, boxes in table.groupby("level"):
        half = min(0.3, 0.46 / len(boxes))
        places.append([0.5 + (i - (len(boxes) - 1) / 2) * 2.15 * half for i in range(len(boxes))])
        for x, box in zip(places[-1], boxes.itertuples(), strict=True):
            colour, corner = _COLOURS.get(box.step, BLUE), (x - half, level - _HALF_HEIGHT)
            axes.add_patch(
                Rectangle(corner, 2 * half, 2 * _HALF_HEIGHT, fc=(colour, 0.1), ec=colour)
            )
            axes.text(x, level - 0.21, box.step, ha="center", va="center", weight="bold")
            words = textwrap.fill(literal(box.description, 250), int(half * 280))
            axes.text(x, level + 0.1, words, ha="center", va="center", size=6.5)
    for level, (above, below) in enumerate(pairwise(places)):
        for x in (0.5 + 0.7 * (place - 0.5) for place in max(above, below, key=len)):
            ends = (x, level + _HALF_HEIGHT), (x, level + 1 - _HALF_HEIGHT)
            axes.add_patch(FancyArrowPatch(*ends, color=GREY, **_ARROW))
    axes.set(xlim=(0, 1), ylim=(depth - 0.6, -0.4))
    axes.set_axis_off()
    return figure
