"""Figure S1 shows the error between every two runs, before and after batch correction."""

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from pepcharge.figures import parts
from pepcharge.figures.style import INK, TWO_COLUMNS, literal, new_figure

# With more runs than these, the names and the numbers in the cells would be too small to read.
_MOST_RUNS_WITH_NAMES = 90
_MOST_RUNS_WITH_NUMBERS = 14
_CHARACTERS_ACROSS = 75  # about as many as fit side by side above the matrix


def draw(table: pd.DataFrame) -> Figure:
    """Draw the matrix, with the errors before correction in its upper left half."""
    runs = parts.of_kind(table, "run")
    matrix = _matrix_in_percent(runs, parts.of_kind(table, "pair"))
    width = float(np.clip(3.4 + 0.25 * len(runs), 4, TWO_COLUMNS))
    figure = new_figure(width, width * 0.9)
    axes = figure.subplots()

    colours = mpl.colormaps["viridis"].with_extremes(bad="#eeeeee")
    image = axes.imshow(matrix, cmap=colours, vmin=0, origin="lower", interpolation="nearest")
    corners = [-0.5, len(runs) - 0.5]
    axes.plot(corners, corners, color=INK, lw=0.5)
    if len(runs) <= _MOST_RUNS_WITH_NUMBERS:
        _write_numbers(axes, matrix)
    _name_runs(axes, list(runs["run"]))
    if runs["source"].nunique() > 1:
        _separate_sources(axes, runs)
    axes.set_title("Upper left: before batch correction. Lower right: after.")
    figure.colorbar(image, label="Mean total variation (%)", shrink=0.5, pad=0.02)
    return figure


def _matrix_in_percent(runs: pd.DataFrame, pairs: pd.DataFrame) -> np.ndarray:
    """Arrange the errors by run. A pair of runs that was not compared is NaN."""
    run_names = pd.Index(runs["run"])
    earlier = run_names.get_indexer(pairs["run_a"])
    later = run_names.get_indexer(pairs["run_b"])
    matrix = np.full((len(runs), len(runs)), np.nan)
    matrix[later, earlier] = 100 * pairs["error"]
    matrix[earlier, later] = 100 * pairs["corrected_error"]
    return matrix


def _write_numbers(axes: Axes, matrix: np.ndarray) -> None:
    dark_below = 0.6 * np.nanmax(matrix)
    for y, x in np.argwhere(np.isfinite(matrix)):
        colour = "white" if matrix[y, x] < dark_below else "black"
        axes.text(x, y, f"{matrix[y, x]:.1f}", ha="center", va="center", color=colour, size=6)


def _name_runs(axes: Axes, names: list[str]) -> None:
    labels = parts.short_names(names, 30) if len(names) <= _MOST_RUNS_WITH_NAMES else []
    font_size = min(7, 290 / len(names))  # shrinks so that the names do not overlap
    axes.set_xticks(range(len(labels)), labels, rotation=90, size=font_size)
    axes.set_yticks(range(len(labels)), labels, size=font_size)
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)


def _separate_sources(axes: Axes, runs: pd.DataFrame) -> None:
    """Draw lines between the sources' blocks of runs, and name each source above its block."""
    run_counts = runs.groupby("source", sort=False).size()
    block_ends = run_counts.cumsum() - 0.5
    for edge in block_ends.iloc[:-1]:
        axes.axhline(edge, color=INK, lw=0.9)
        axes.axvline(edge, color=INK, lw=0.9)

    characters_that_fit = run_counts / len(runs) * _CHARACTERS_ACROSS
    is_crowded = (characters_that_fit < run_counts.index.str.len()).any()
    top_axis = axes.secondary_xaxis("top")
    top_axis.set_xticks(
        block_ends - run_counts / 2,
        [literal(source, 24) for source in run_counts.index],
        rotation=90 if is_crowded else 0,
    )
    top_axis.tick_params(length=0)
    top_axis.spines[:].set_visible(False)
