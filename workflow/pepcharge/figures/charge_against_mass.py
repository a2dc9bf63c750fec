"""Figures 2, S3 and S4: mean charge against mass, by basic site count."""

import numpy as np
import pandas as pd
from matplotlib import patheffects
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from pepcharge.figures import parts
from pepcharge.figures.parts import SITE_COLOURS, of_kind
from pepcharge.figures.pointing import POINTABLE, jittered
from pepcharge.figures.style import GREY, TWO_COLUMNS, literal, new_figure, panel_letter


def draw(table: pd.DataFrame) -> Figure:
    figure = new_figure(TWO_COLUMNS, 4.6)
    grid = figure.add_gridspec(len(SITE_COLOURS), 2, width_ratios=(1.75, 1))
    axes, points = figure.add_subplot(grid[:, 0]), of_kind(table, "peptide")
    shuffled = jittered(points)
    axes.set_gid(POINTABLE)
    axes.scatter(
        shuffled["mass"],
        shuffled["mean_charge"],
        c=list(shuffled["basic_sites"].map(SITE_COLOURS)),
        s=np.clip(12_000 / len(points), 1.2, 12),
        lw=0,
        alpha=0.6,
        rasterized=True,
    )
    limits = parts.mass_range(points["mass"])
    _hatch(axes, table, limits)
    axes.set(xlim=limits, ylim=(0.85, 5.15), yticks=range(1, 6))
    axes.set(xlabel=parts.MASS_LABEL, ylabel=parts.CHARGE_LABEL)
    axes.set_title(literal(points["run"].iloc[0], 60))
    panel_letter(axes, "a")
    labels = {parts.sites_label(sites): colour for sites, colour in SITE_COLOURS.items()}
    parts.colour_legend(figure, labels, loc="outside lower center", ncols=5)

    panels = [figure.add_subplot(grid[row, 1]) for row in range(len(SITE_COLOURS))]
    parts.hexbin_panels(figure, panels, points, list(SITE_COLOURS))
    trends = of_kind(table, "trend")
    for panel, sites in zip(panels, SITE_COLOURS, strict=True):
        _trend(axes, trends[trends["basic_sites"] == sites], sites)
        place = (0.02, 0.98, "left", "top") if sites < 4 else (0.99, 0.03, "right", "bottom")
        label = parts.sites_label(sites)
        panel.text(*place[:2], label, ha=place[2], va=place[3], transform=panel.transAxes)
        panel.tick_params(labelbottom=panel is panels[-1])
    panels[2].set_ylabel(parts.CHARGE_LABEL)
    panels[-1].set_xlabel(parts.MASS_LABEL)
    panel_letter(panels[0], "b")
    return figure


def _trend(axes: Axes, curve: pd.DataFrame, sites: int) -> None:
    under = curve["mean_charge"] < sites
    halo = [patheffects.withStroke(linewidth=2.3, foreground="white")]
    for stretch, style in ((under | under.shift(fill_value=False), (0, (3, 1.5))), (~under, "-")):
        line = curve[stretch]
        colour = parts.darker(SITE_COLOURS[sites])
        axes.plot(
            line["mass"], line["mean_charge"], ls=style, lw=1.5, color=colour, path_effects=halo
        )


def _hatch(axes: Axes, table: pd.DataFrame, limits: tuple[float, float]) -> None:
    """A mean between two charges cannot be seen at masses where either is outside the window."""
    for kind, edge, side in (("lightest seen", limits[0], -1), ("heaviest seen", limits[1], 1)):
        for row in of_kind(table, kind).itertuples():
            if (edge - row.mass) * side > 0 and 1 <= row.mean_charge + side <= 5:
                band = row.mean_charge, row.mean_charge + side
                axes.fill_between([row.mass, edge], *band, fc="none", ec=GREY, hatch="/////", lw=0)
