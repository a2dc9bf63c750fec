"""Figure 3c: how well the regions' coefficients agree."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from pepcharge.figures.style import ONE_COLUMN, new_figure


def draw(table: pd.DataFrame) -> Figure:
    regions, runs = table["region_a"].unique(), table["run_a"].nunique()
    figure = new_figure(ONE_COLUMN, 3.0)
    axes = figure.subplots()
    matrix = table["r"].to_numpy().reshape(len(regions) * runs, -1)
    image = axes.imshow(matrix, cmap="RdBu_r", vmin=-1, vmax=1, interpolation="nearest")
    edges = runs * np.arange(len(regions)) - 0.5
    for edge in edges[1:]:
        axes.axhline(edge, color="white", lw=1)
        axes.axvline(edge, color="white", lw=1)
    axes.set_xticks(edges + runs / 2, regions)
    axes.set_yticks(edges + runs / 2, regions)
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)
    axes.set(xlabel=f"Region ({runs} run{'s' * (runs > 1)} in each)", ylabel="Region")
    figure.colorbar(image, label="Pearson's r", shrink=0.75, ticks=(-1, -0.5, 0, 0.5, 1))
    return figure
