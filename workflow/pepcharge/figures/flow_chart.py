"""Figure S9: the per-run rules, and which feeds which."""

import textwrap
from typing import Any

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.patches import FancyArrowPatch, FancyBboxPatch

from pepcharge.figures.style import BLUE, GREY, TWO_COLUMNS, literal, new_figure

_HALF_HEIGHT = 0.33


def draw(table: pd.DataFrame) -> Figure:
    """A row per rule: `rule`, `level`, `description`, and the rules it `follows`."""
    depth = table["level"].max() + 1
    figure = new_figure(TWO_COLUMNS, 0.85 * depth)
    axes = figure.subplots()
    half = min(0.2, 0.46 / table.groupby("level").size().max())
    places = {}
    for level, rules in table.groupby("level"):
        for i, rule in enumerate(rules.itertuples()):
            x = 0.5 + (i - (len(rules) - 1) / 2) * 2.15 * half
            places[rule.rule] = x, level
            corner, size = (x - half, level - _HALF_HEIGHT), (2 * half, 2 * _HALF_HEIGHT)
            axes.add_patch(
                FancyBboxPatch(corner, *size, "square,pad=0", fc="#eaf3fa", ec=BLUE, lw=0.7)
            )
            axes.text(x, level - 0.19, rule.rule, ha="center", va="center", weight="bold")
            words = textwrap.fill(literal(rule.description, 200), int(half * 260))
            axes.text(x, level + 0.09, words, ha="center", va="center", size=6.5)
    for rule in table.itertuples():
        for earlier in rule.follows.split():
            if earlier in places:
                (x0, y0), (x1, y1) = places[earlier], places[rule.rule]
                ends = (x0, y0 + _HALF_HEIGHT), (x1, y1 - _HALF_HEIGHT)
                style: Any = {"arrowstyle": "-|>", "mutation_scale": 8, "shrinkA": 0, "shrinkB": 0}
                axes.add_patch(FancyArrowPatch(*ends, color=GREY, lw=0.9, zorder=0, **style))
    axes.set(xlim=(0, 1), ylim=(depth - 0.6, -0.4))
    axes.set_axis_off()
    return figure
