"""Boxes and violins. Each is drawn as one collection, since an artist a line is slow."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cbook import boxplot_stats
from matplotlib.collections import LineCollection, PolyCollection


def boxes(
    axes: Axes,
    groups: Sequence[Any],
    places: Sequence[float],
    width: float,
    colours: Sequence[Any],
    fill: str = "none",
) -> None:
    """Quartiles and the median, with whiskers to the last values within 1.5 times their span."""
    outlines, lines, half = [], [], width / 2
    for values, x in zip(groups, places, strict=True):
        (found,) = boxplot_stats(np.asarray(values, float))
        low, q1, median, q3, high = (found[key] for key in ("whislo", "q1", "med", "q3", "whishi"))
        outlines.append([(x - half, q1), (x + half, q1), (x + half, q3), (x - half, q3)])
        lines += [
            [(x, low), (x, q1)],
            [(x, q3), (x, high)],
            [(x - half, median), (x + half, median)],
        ]
        lines += [[(x - half / 2, end), (x + half / 2, end)] for end in (low, high)]
    axes.add_collection(PolyCollection(outlines, facecolors=fill, edgecolors=colours, lw=0.6))
    axes.add_collection(
        LineCollection(lines, colors=[c for c in colours for _ in range(5)], lw=0.6)
    )
    axes.autoscale_view()


def violin(axes: Axes, values: np.ndarray, place: float, width: float, **style: Any) -> None:
    """A Gaussian density by Scott's rule, cut at the extremes."""
    grid = np.linspace(values.min(), values.max(), 100)
    bandwidth = max(values.std() * len(values) ** -0.2, 1e-6)
    density = np.exp(-(((grid[:, None] - values) / bandwidth) ** 2) / 2).sum(axis=1)
    half = density / density.max() * width / 2
    axes.fill_betweenx(grid, place - half, place + half, lw=0, **style)
