"""Figure 3e shows what a residue adds in region 3U by standing at the N-terminus."""

import pandas as pd
from matplotlib.figure import Figure

from pepcharge.figures import parts
from pepcharge.figures.coefficient_boxes import source_boxes
from pepcharge.figures.style import ONE_COLUMN, new_figure

_FEATURES = ["nP", "nR", "nK", "nH", "nE", "nD"]  # those of the paper's figure


def draw(table: pd.DataFrame) -> Figure:
    """Draw a box for each of the six residues and each source."""
    figure = new_figure(ONE_COLUMN, 2.7)
    axes = figure.subplots()
    colours = parts.source_colours(table["source"])
    source_boxes(axes, table, "coefficient", _FEATURES, colours, outliers=False)
    axes.set(xlabel="N-terminal residue", ylabel="Intrinsic basicity (log odds)")
    axes.set_title(parts.region_title("3U"))
    parts.colour_legend(figure, colours, loc="outside lower center", ncols=3, columnspacing=0.8)
    return figure
