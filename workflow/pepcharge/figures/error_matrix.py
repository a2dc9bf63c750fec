"""Figure S1: the error between every two runs."""

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from pepcharge.figures import parts
from pepcharge.figures.style import INK, TWO_COLUMNS, literal, new_figure

_MOST_NAMED, _MOST_NUMBERED = 90, 14


def draw(table: pd.DataFrame) -> Figure:
    runs, pairs = parts.of_kind(table, "run"), parts.of_kind(table, "pair")
    size = len(runs)
    a, b = (pd.Index(runs["run"]).get_indexer(pairs[side]) for side in ("run_a", "run_b"))
    matrix = np.full((size, size), np.nan)
    matrix[b, a], matrix[a, b] = 100 * pairs["error"], 100 * pairs["corrected_error"]
    width = float(np.clip(3.4 + 0.25 * size, 4, TWO_COLUMNS))
    figure = new_figure(width, width * 0.9)
    axes = figure.subplots()
    colours = mpl.colormaps["viridis"].with_extremes(bad="#eeeeee")
    image = axes.imshow(matrix, cmap=colours, vmin=0, origin="lower", interpolation="nearest")
    axes.plot([-0.5, size - 0.5], [-0.5, size - 0.5], color=INK, lw=0.5)
    if size <= _MOST_NUMBERED:
        for y, x in np.argwhere(np.isfinite(matrix)):
            colour = "white" if matrix[y, x] < 0.6 * np.nanmax(matrix) else "black"
            axes.text(x, y, f"{matrix[y, x]:.1f}", ha="center", va="center", color=colour, size=6)
    names = parts.short_names(list(runs["run"]), 30) if size <= _MOST_NAMED else []
    font = min(7, 290 / size)
    axes.set_xticks(range(len(names)), names, rotation=90, size=font)
    axes.set_yticks(range(len(names)), names, size=font)
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)

    counts = runs.groupby("source", sort=False).size()
    for edge in counts.cumsum().iloc[:-1] - 0.5:
        axes.axhline(edge, color=INK, lw=0.9)
        axes.axvline(edge, color=INK, lw=0.9)
    if len(counts) > 1:
        top = axes.secondary_xaxis("top")
        crowded = (counts / size * 75 < counts.index.str.len()).any()
        labels = [literal(source, 24) for source in counts.index]
        top.set_xticks(counts.cumsum() - counts / 2 - 0.5, labels, rotation=90 * crowded)
        top.tick_params(length=0)
        top.spines[:].set_visible(False)
    axes.set_title("Upper left: before batch correction. Lower right: after.")
    figure.colorbar(image, label="Mean total variation (%)", shrink=0.5, pad=0.02)
    return figure
