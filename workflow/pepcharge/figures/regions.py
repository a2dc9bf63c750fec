"""Figure 3a shows where the four regions lie among one run's peptides."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from pepcharge.figures import parts
from pepcharge.figures.style import GREEN, RED, TWO_COLUMNS, literal, new_figure


def draw(table: pd.DataFrame) -> Figure:
    """Draw a panel of hexagons for each basic site count, with a band for each of its regions."""
    points = parts.of_kind(table, "peptide")
    regions = parts.of_kind(table, "region")
    site_counts = sorted(regions["basic_sites"].unique())

    figure = new_figure(TWO_COLUMNS, 2.4)
    panels = figure.subplots(1, len(site_counts), sharey=True)
    parts.hexbin_panels(figure, panels, points, site_counts)
    for axes, sites in zip(panels, site_counts, strict=True):
        for region in regions[regions["basic_sites"] == sites].itertuples():
            _mark_region(axes, region.name, region.low_charge)
        axes.set(title=parts.sites_label(sites), xlabel=parts.MASS_LABEL)
    panels[0].set_ylabel(parts.CHARGE_LABEL)
    figure.suptitle(literal(points["run"].iloc[0]), fontsize=7.5)
    return figure


def _mark_region(axes: Axes, name: str, low_charge: float) -> None:
    """Shade the band between a region's two charges, and name it where it has few peptides."""
    is_overcharging = name.endswith("O")
    colour = RED if is_overcharging else GREEN
    axes.axhspan(low_charge, low_charge + 1, color=colour, alpha=0.13, lw=0, zorder=0)
    axes.text(
        0.08 if is_overcharging else 0.93,  # as a share of the panel's width
        low_charge + 0.5,
        name,
        transform=axes.get_yaxis_transform(),
        color=parts.darker(colour),
        weight="bold",
        ha="center",
        va="center",
    )
