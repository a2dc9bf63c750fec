"""Figures 2, S3 and S4 show one run's mean charges against mass, by basic site count."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib import patheffects
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from pepcharge.chemistry.csd import CHARGES, MAX_CHARGE
from pepcharge.figures import parts
from pepcharge.figures.parts import of_kind
from pepcharge.figures.pointing import POINTABLE, jittered
from pepcharge.figures.style import (
    GREY,
    SITE_COLOURS,
    TWO_COLUMNS,
    literal,
    new_figure,
    panel_letter,
)

_DASHED = (0, (3, 1.5))


def draw(table: pd.DataFrame) -> Figure:
    """Draw (a) all peptides with their trends, and (b) a panel of hexagons for each site count."""
    figure = new_figure(TWO_COLUMNS, 4.6)
    grid = figure.add_gridspec(len(SITE_COLOURS), 2, width_ratios=(1.75, 1))
    points = of_kind(table, "peptide")

    axes = figure.add_subplot(grid[:, 0])
    _draw_points(axes, points)
    _hatch_hidden_charges(axes, table)
    trends = of_kind(table, "trend")
    for sites in SITE_COLOURS:
        _draw_trend(axes, trends[trends["basic_sites"] == sites], sites)
    panel_letter(axes, "a")
    parts.sites_legend(figure)

    panels = [figure.add_subplot(grid[row, 1]) for row in range(len(SITE_COLOURS))]
    parts.hexbin_panels(figure, panels, points, list(SITE_COLOURS))
    _label_hexbin_panels(panels)
    panel_letter(panels[0], "b")
    return figure


def _draw_points(axes: Axes, points: pd.DataFrame) -> None:
    drawn = jittered(points)
    axes.set_gid(POINTABLE)
    axes.scatter(
        drawn["mass"],
        drawn["mean_charge"],
        c=list(drawn["basic_sites"].map(SITE_COLOURS)),
        s=np.clip(12_000 / len(points), 1.2, 12),  # the more points, the smaller each
        lw=0,
        alpha=0.6,
        rasterized=True,
    )
    axes.set(xlabel=parts.MASS_LABEL, xlim=parts.mass_range(points["mass"]))
    axes.set(ylabel=parts.CHARGE_LABEL, ylim=(0.85, 5.15), yticks=CHARGES)
    axes.set_title(literal(points["run"].iloc[0], 60))


def _draw_trend(axes: Axes, curve: pd.DataFrame, sites: int) -> None:
    """Draw a trend dashed where the mean charge is under the site count, and solid from there."""
    is_under = curve["mean_charge"] < sites
    follows_under = is_under.shift(fill_value=False)  # one more point, so that the two parts meet
    dashed_part = curve[is_under | follows_under]
    solid_part = curve[~is_under]
    for part, line_style in ((dashed_part, _DASHED), (solid_part, "solid")):
        axes.plot(
            part["mass"],
            part["mean_charge"],
            ls=line_style,
            lw=1.5,
            color=parts.darker(SITE_COLOURS[sites]),
            path_effects=[patheffects.withStroke(linewidth=2.3, foreground="white")],
        )


def _hatch_hidden_charges(axes: Axes, table: pd.DataFrame) -> None:
    """Hatch the masses and mean charges that the scan window hides.

    A mean between two charges cannot be seen at a mass where either ion is outside the window.
    """
    left_edge, right_edge = axes.get_xlim()
    for limit in of_kind(table, "lightest seen").itertuples():
        z = limit.mean_charge
        if z > 1 and limit.mass > left_edge:
            _hatch(axes, masses=[limit.mass, left_edge], charges=(z, z - 1))
    for limit in of_kind(table, "heaviest seen").itertuples():
        z = limit.mean_charge
        if z < MAX_CHARGE and limit.mass < right_edge:
            _hatch(axes, masses=[limit.mass, right_edge], charges=(z, z + 1))


def _hatch(axes: Axes, masses: list[float], charges: tuple[float, float]) -> None:
    axes.fill_between(masses, charges[0], charges[1], fc="none", ec=GREY, hatch="/////", lw=0)


def _label_hexbin_panels(panels: Sequence[Axes]) -> None:
    for axes, sites in zip(panels, SITE_COLOURS, strict=True):
        # The label goes in the corner that the panel's peptides leave free.
        label = parts.sites_label(sites)
        if sites <= 3:
            axes.text(0.02, 0.98, label, ha="left", va="top", transform=axes.transAxes)
        else:
            axes.text(0.99, 0.03, label, ha="right", va="bottom", transform=axes.transAxes)
        axes.tick_params(labelbottom=axes is panels[-1])
    middle_panel = panels[len(panels) // 2]
    middle_panel.set_ylabel(parts.CHARGE_LABEL)
    panels[-1].set_xlabel(parts.MASS_LABEL)
