"""Figure 3d shows the mass-adjusted basicity of each residue, by source."""

import pandas as pd
from matplotlib.figure import Figure

from pepcharge.figures import parts
from pepcharge.figures.coefficient_boxes import region_panels
from pepcharge.figures.style import TWO_COLUMNS, new_figure


def draw(table: pd.DataFrame) -> Figure:
    """Draw region 3U above region 2O."""
    figure = new_figure(TWO_COLUMNS, 4.0)
    panels = figure.subplots(2)
    colours = parts.source_colours(table["source"])
    region_panels(panels, table, "mass_adjusted", colours, outliers=False)
    panels[-1].set_xlabel("Residue")
    parts.colour_legend(figure, colours, loc="outside lower center", ncols=4)
    return figure
