"""What the cross section figures share."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from pepcharge.figures.style import BLUE, GREEN, GREY, INK, ORANGE, PINK, RED, SKY

CCS_LABEL = "CCS (\u00c5\u00b2)"
MZ_LABEL = "$m/z$"
_MOST_POINTS = 40_000


def charge_colour(charge: int) -> str:
    return {1: PINK, 2: BLUE, 3: ORANGE, 4: GREEN, 5: RED, 6: SKY}.get(charge, GREY)


def thinned(table: pd.DataFrame) -> pd.DataFrame:
    """As many rows as a panel can show, shuffled so that no group hides another."""
    return table.iloc[np.random.default_rng(0).permutation(len(table))[:_MOST_POINTS]]


def dots(axes: Axes, x: pd.Series, y: pd.Series, **colour: Any) -> Any:
    size = float(np.clip(15_000 / max(len(x), 1), 0.6, 8))
    return axes.scatter(x, y, s=size, linewidths=0, rasterized=True, **colour)


def histogram(axes: Axes, bins: pd.DataFrame, **style: Any) -> None:
    edges = [*bins["from_percent"], bins["to_percent"].iloc[-1]]
    axes.stairs(bins["share_percent"], edges, linewidth=1.1, **style)


def nothing_to_draw(axes: Axes, reason: str) -> None:
    axes.text(0.5, 0.5, reason, transform=axes.transAxes, ha="center", va="center", color=INK)
    axes.set(xticks=[], yticks=[])
