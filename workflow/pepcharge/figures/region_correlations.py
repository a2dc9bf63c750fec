"""Figure 3c shows how well the coefficients of different regions and runs agree."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from pepcharge.figures.style import ONE_COLUMN, new_figure


def draw(table: pd.DataFrame) -> Figure:
    """Draw the matrix of correlations, in a block for each two regions.

    The table lists the cells of the matrix row by row, and every region has the same runs.
    """
    regions = table["region_a"].unique()
    run_count = table["run_a"].nunique()
    fit_count = len(regions) * run_count
    matrix = table["r"].to_numpy().reshape(fit_count, fit_count)

    figure = new_figure(ONE_COLUMN, 3.0)
    axes = figure.subplots()
    image = axes.imshow(matrix, cmap="RdBu_r", vmin=-1, vmax=1, interpolation="nearest")
    block_starts = run_count * np.arange(len(regions)) - 0.5
    for edge in block_starts[1:]:
        axes.axhline(edge, color="white", lw=1)
        axes.axvline(edge, color="white", lw=1)

    block_centres = block_starts + run_count / 2
    axes.set_xticks(block_centres, regions)
    axes.set_yticks(block_centres, regions)
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)
    runs = "1 run" if run_count == 1 else f"{run_count} runs"
    axes.set(xlabel=f"Region ({runs} in each)", ylabel="Region")
    figure.colorbar(image, label="Pearson's r", shrink=0.75, ticks=(-1, -0.5, 0, 0.5, 1))
    return figure
