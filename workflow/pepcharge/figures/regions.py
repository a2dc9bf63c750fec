"""Figure 3a: where the four regions lie."""

import pandas as pd
from matplotlib.figure import Figure

from pepcharge.figures import parts
from pepcharge.figures.style import GREEN, RED, TWO_COLUMNS, literal, new_figure


def draw(table: pd.DataFrame) -> Figure:
    points, regions = parts.of_kind(table, "peptide"), parts.of_kind(table, "region")
    counts = sorted(regions["basic_sites"].unique())
    figure = new_figure(TWO_COLUMNS, 2.4)
    panels = figure.subplots(1, len(counts), sharey=True)
    parts.hexbin_panels(figure, panels, points, counts)
    for axes, sites in zip(panels, counts, strict=True):
        for region in regions[regions["basic_sites"] == sites].itertuples():
            over = region.name.endswith("O")
            colour, low = RED if over else GREEN, region.low_charge
            axes.axhspan(low, low + 1, color=colour, alpha=0.13, lw=0, zorder=0)
            style = {
                "color": parts.darker(colour),
                "weight": "bold",
                "va": "center",
                "ha": "center",
            }
            x = 0.08 if over else 0.93
            axes.text(x, low + 0.5, region.name, transform=axes.get_yaxis_transform(), **style)
        axes.set(title=parts.sites_label(sites), xlabel=parts.MASS_LABEL)
    panels[0].set_ylabel(parts.CHARGE_LABEL)
    figure.suptitle(literal(points["run"].iloc[0]), fontsize=7.5)
    return figure
