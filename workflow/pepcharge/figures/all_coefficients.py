"""Figure S6: every mass-adjusted and N-terminal coefficient."""

import pandas as pd
from matplotlib.figure import Figure

from pepcharge.figures import parts
from pepcharge.figures.style import TWO_COLUMNS, new_figure, panel_letter


def draw(table: pd.DataFrame) -> Figure:
    figure = new_figure(TWO_COLUMNS, 7.8)
    colours, terminal = parts.source_colours(table["source"]), table["feature"].str.startswith("n")
    halves = (
        ("a", table[~terminal], "mass_adjusted", "Mass-adjusted basicity", "Residue"),
        ("b", table[terminal], "coefficient", "Intrinsic basicity", "N-terminal residue"),
    )
    for panels, half in zip(figure.subplots(4).reshape(2, 2), halves, strict=True):
        letter, rows, value, y_label, x_label = half
        parts.region_panels(panels, rows, value, y_label, colours, outliers=True)
        panels[-1].set_xlabel(x_label)
        panel_letter(panels[0], letter)
    parts.colour_legend(figure, colours, loc="outside lower center", ncols=4)
    return figure
