"""Figure S6 shows every mass-adjusted and N-terminal coefficient, outliers included."""

import pandas as pd
from matplotlib.figure import Figure

from pepcharge.figures import parts
from pepcharge.figures.coefficient_boxes import region_panels
from pepcharge.figures.style import TWO_COLUMNS, new_figure, panel_letter


def draw(table: pd.DataFrame) -> Figure:
    """Draw the residues in the upper two panels, and the N-terminal residues in the lower two."""
    figure = new_figure(TWO_COLUMNS, 7.8)
    upper_panels, lower_panels = figure.subplots(4).reshape(2, 2)
    colours = parts.source_colours(table["source"])
    is_n_terminal = table["feature"].str.startswith("n")

    region_panels(upper_panels, table[~is_n_terminal], "mass_adjusted", colours, outliers=True)
    upper_panels[-1].set_xlabel("Residue")
    panel_letter(upper_panels[0], "a")

    region_panels(lower_panels, table[is_n_terminal], "coefficient", colours, outliers=True)
    lower_panels[-1].set_xlabel("N-terminal residue")
    panel_letter(lower_panels[0], "b")

    parts.colour_legend(figure, colours, loc="outside lower center", ncols=4)
    return figure
