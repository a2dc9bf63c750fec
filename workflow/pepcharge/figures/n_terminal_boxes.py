"""Figure 3e: the N-terminal residue's effect in region 3U."""

import pandas as pd
from matplotlib.figure import Figure

from pepcharge.figures import parts
from pepcharge.figures.style import ONE_COLUMN, new_figure


def draw(table: pd.DataFrame) -> Figure:
    figure = new_figure(ONE_COLUMN, 2.7)
    axes, colours = figure.subplots(), parts.source_colours(table["source"])
    parts.source_boxes(axes, table, "coefficient", [f"n{r}" for r in "PRKHED"], colours, False)
    axes.set(xlabel="N-terminal residue", ylabel="Intrinsic basicity (log odds)")
    axes.set_title(parts.region_title("3U"))
    parts.colour_legend(figure, colours, loc="outside lower center", ncols=3, columnspacing=0.8)
    return figure
