"""Figure 3d: mass-adjusted basicities, by source."""

import pandas as pd
from matplotlib.figure import Figure

from pepcharge.figures import parts
from pepcharge.figures.style import TWO_COLUMNS, new_figure


def draw(table: pd.DataFrame) -> Figure:
    figure = new_figure(TWO_COLUMNS, 4.0)
    panels, colours = figure.subplots(2), parts.source_colours(table["source"])
    parts.region_panels(panels, table, "mass_adjusted", "Mass-adjusted basicity", colours, False)
    panels[-1].set_xlabel("Residue")
    parts.colour_legend(figure, colours, loc="outside lower center", ncols=4)
    return figure
