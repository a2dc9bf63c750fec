"""The labels, colours and small pieces that the cross section figures share."""

from collections.abc import Iterable
from string import ascii_lowercase
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.lines import Line2D

from pepcharge.figures.style import BLUE, GREEN, GREY, INK, ORANGE, PINK, RED, SKY, panel_letter

SQUARE_ANGSTROMS = "\N{LATIN CAPITAL LETTER A WITH RING ABOVE}\N{SUPERSCRIPT TWO}"
CCS_LABEL = f"CCS ({SQUARE_ANGSTROMS})"
MZ_LABEL = "$m/z$"

_CHARGE_COLOURS = {1: PINK, 2: BLUE, 3: ORANGE, 4: GREEN, 5: RED, 6: SKY}
_MAX_DOTS = 40_000
# In square points. The dots of a panel share a total area, within limits for each one.
_TOTAL_DOT_AREA = 15_000
_MIN_DOT_AREA = 0.6
_MAX_DOT_AREA = 8


def charge_colour(charge: int) -> str:
    return _CHARGE_COLOURS.get(charge, GREY)


def sample_to_draw(table: pd.DataFrame) -> pd.DataFrame:
    """Return as many rows as a panel can show, shuffled so that no group hides another."""
    shuffled_rows = np.random.default_rng(0).permutation(len(table))
    return table.iloc[shuffled_rows[:_MAX_DOTS]]


def draw_dots(axes: Axes, x: pd.Series, y: pd.Series, **colouring: Any) -> PathCollection:
    """Draw a scatter plot whose dots are the smaller the more there are."""
    area = float(np.clip(_TOTAL_DOT_AREA / max(len(x), 1), _MIN_DOT_AREA, _MAX_DOT_AREA))
    return axes.scatter(x, y, s=area, linewidths=0, rasterized=True, **colouring)


def legend_dot(colour: str, label: str) -> Line2D:
    """Return a legend's entry for dots of this colour, large enough to be seen."""
    return Line2D([], [], marker="o", linestyle="none", markersize=3, color=colour, label=label)


def draw_histogram(axes: Axes, bins: pd.DataFrame, **style: Any) -> None:
    """Draw adjoining bins that have `from_percent`, `to_percent` and `share_percent`."""
    edges = [*bins["from_percent"], bins["to_percent"].iloc[-1]]
    axes.stairs(bins["share_percent"], edges, linewidth=1.1, **style)


def nothing_to_draw(axes: Axes, reason: str) -> None:
    """Say in the middle of an empty panel why it is empty."""
    axes.text(0.5, 0.5, reason, transform=axes.transAxes, ha="center", va="center", color=INK)
    axes.set(xticks=[], yticks=[])


def letter_panels(panels: Iterable[Axes]) -> None:
    """Label the panels a, b, c and so on."""
    for axes, letter in zip(panels, ascii_lowercase, strict=False):
        panel_letter(axes, letter)
