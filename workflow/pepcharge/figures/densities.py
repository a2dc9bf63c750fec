"""Figure S5 shows the densities of mean charge in narrow slices of mass, by basic site count."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from pepcharge.chemistry.csd import CHARGES
from pepcharge.figures import parts
from pepcharge.figures.style import SITE_COLOURS, literal, new_figure

_LOWEST_DRAWN_DENSITY = 0.005  # below this, the curves' tails would only cover the axis


def draw(table: pd.DataFrame) -> Figure:
    """Draw a panel for each slice of mass, the lightest at the top."""
    slices = table.groupby("mass")
    figure = new_figure(5.4, 1.1 + 0.8 * len(slices))
    panels = figure.subplots(len(slices), sharex=True, sharey=True, squeeze=False).ravel()
    for axes, (mass, rows) in zip(panels, slices, strict=True):
        _draw_slice(axes, mass, rows)
    panels[0].set_title(literal(table["run"].iloc[0]))
    panels[-1].set(xlabel=parts.CHARGE_LABEL, xticks=CHARGES, xlim=(0.6, 5.4), ylim=(0, 4.2))
    figure.supylabel("Density (per charge)", fontsize=7.5)
    parts.sites_legend(figure, columnspacing=0.6)
    return figure


def _draw_slice(axes: Axes, mass: int, rows: pd.DataFrame) -> None:
    peptides = 0
    for sites, curve in rows.groupby("basic_sites"):
        colour = SITE_COLOURS[sites]
        density = curve["density"].where(curve["density"] > _LOWEST_DRAWN_DENSITY)
        axes.fill_between(curve["mean_charge"], density, color=colour, alpha=0.3, lw=0)
        axes.plot(curve["mean_charge"], density, color=colour, lw=0.9)
        peptides += curve["peptides"].iloc[0]
    label = f"{mass} ± 25 Da\nn = {peptides}"
    axes.text(1.01, 0.5, label, va="center", transform=axes.transAxes)
