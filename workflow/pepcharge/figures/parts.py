"""The labels, colours, legends and panels that several of a study's figures share."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap, LogNorm, to_rgb
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import LogLocator, NullFormatter

from pepcharge.chemistry.csd import CHARGES
from pepcharge.figures.style import GREY, PALETTE, SITE_COLOURS, literal

MASS_LABEL = "Peptide mass (Da)"
CHARGE_LABEL = "Mean charge (e)"

_MASS_MARGIN_DA = 100
_LONGEST_KEPT_PREFIX = 8  # characters that all run names share
_KEPT_START = 6  # characters of a run name that is shortened

_HEXAGON_COLOURS = LinearSegmentedColormap.from_list("counts", ["#c6dbef", "#3d8bc2", "#08306b"])
# With these numbers the hexagons come out regular.
_HEXAGONS_PER_INCH_ACROSS = 17
_HEXAGONS_PER_INCH_UP = 10


def of_kind(table: pd.DataFrame, kind: str) -> pd.DataFrame:
    """Return the rows of one `kind`, from a figure's table that has several."""
    return table[table["kind"] == kind]


def darker(colour: str) -> tuple[float, float, float]:
    """Return a darker shade of a colour, as red, green and blue."""
    red, green, blue = to_rgb(colour)
    return 0.6 * red, 0.6 * green, 0.6 * blue


def sites_label(count: float) -> str:
    """Return a label such as "1 basic site" or "3 basic sites"."""
    if count == 1:
        return "1 basic site"
    return f"{count:.0f} basic sites"


def residue_label(feature: str) -> str:
    """Return the residue of a feature such as "Q" or "nQ". Cysteine is starred as modified."""
    residue = feature.removeprefix("n")
    return "C*" if residue == "C" else residue


def region_title(region: str) -> str:
    """Return a title such as "Region 3U (undercharging)"."""
    regime = "undercharging" if region.endswith("U") else "overcharging"
    return f"Region {region} ({regime})"


def mass_range(mass: pd.Series) -> tuple[float, float]:
    """Return the limits, in Da, of an axis that shows these masses."""
    return mass.min() - _MASS_MARGIN_DA, mass.max() + _MASS_MARGIN_DA


def short_names(names: Sequence[str], most: int) -> list[str]:
    """Turn run names into labels of at most `most` characters that can still be told apart."""
    if len(names) > 1 and any(len(name) > most for name in names):
        names = _without_shared_prefix(names)
    labels = []
    for name in names:
        if len(name) > most:  # names mostly differ at their ends, so more of the end is kept
            kept_end = most - _KEPT_START - 1
            name = f"{name[:_KEPT_START]}…{name[-kept_end:]}"
        labels.append(literal(name))
    return labels


def _without_shared_prefix(names: Sequence[str]) -> Sequence[str]:
    """Replace a long start that all the names share, up to an underscore, with an ellipsis."""
    prefix = names[0]
    while not all(name.startswith(f"{prefix}_") for name in names):
        prefix, _, _ = prefix.rpartition("_")  # drops the last word
        if len(prefix) <= _LONGEST_KEPT_PREFIX:
            return names
    return ["…" + name.removeprefix(f"{prefix}_") for name in names]


def source_colours(sources: Sequence[str]) -> dict[str, str]:
    """Give each source a colour, in the order in which the sources first appear."""
    distinct_sources = dict.fromkeys(sources)
    return {source: PALETTE[i % len(PALETTE)] for i, source in enumerate(distinct_sources)}


def colour_legend(target: Figure | Axes, colours: dict[str, Any], **options: Any) -> None:
    """Add a legend with a dot for each name in `colours`. The `options` go to matplotlib."""
    dots = [Line2D([], [], color=colour, marker="o", ls="", ms=4) for colour in colours.values()]
    labels = [literal(name, 40) for name in colours]
    target.legend(dots, labels, handletextpad=0.1, **options)


def sites_legend(figure: Figure, **options: Any) -> None:
    """Add the legend of the basic site counts' colours below the figure."""
    colours = {sites_label(sites): colour for sites, colour in SITE_COLOURS.items()}
    colour_legend(figure, colours, loc="outside lower center", ncols=len(colours), **options)


def no_fit(axes: Axes) -> None:
    """Say in an empty panel that its region could not be fitted."""
    axes.text(0.5, 0.5, "too few peptides", ha="center", color=GREY, transform=axes.transAxes)
    axes.set_yticks([])


def hexbin_panels(
    figure: Figure, panels: Sequence[Axes], points: pd.DataFrame, site_counts: Sequence[int]
) -> None:
    """Count peptides in hexagons of mass and mean charge, in a panel for each basic site count.

    The panels share one logarithmic colour scale, whose bar is added beside them.
    """
    lightest, heaviest = mass_range(points["mass"])
    meshes = []
    for axes, sites in zip(panels, site_counts, strict=True):
        peptides = points[points["basic_sites"] == sites]
        if not peptides.empty:
            mesh = axes.hexbin(
                peptides["mass"],
                peptides["mean_charge"],
                gridsize=_hexagon_grid(figure, axes),
                extent=(lightest, heaviest, 0.8, 5.2),
                mincnt=1,
                cmap=_HEXAGON_COLOURS,
                linewidths=0.1,
            )
            meshes.append(mesh)
        axes.axhline(sites, color=GREY, lw=0.5, zorder=0)
        axes.set(xlim=(lightest, heaviest), ylim=(0.6, 5.4), yticks=CHARGES)

    highest_count = max(np.asarray(mesh.get_array()).max() for mesh in meshes)
    shared_scale = LogNorm(1, max(10, highest_count))
    for mesh in meshes:
        mesh.set_norm(shared_scale)
    colour_bar = figure.colorbar(
        meshes[0], ax=list(panels), label="Peptides", aspect=35, shrink=0.7, pad=0.02
    )
    colour_bar.ax.yaxis.set_major_locator(LogLocator(subs=(1, 3)))
    colour_bar.ax.yaxis.set_major_formatter("{x:g}")
    colour_bar.ax.yaxis.set_minor_formatter(NullFormatter())


def _hexagon_grid(figure: Figure, axes: Axes) -> tuple[int, int]:
    """Return how many hexagons fit across and up a panel."""
    width, height = axes.get_position().size * figure.get_size_inches()
    return round(width * _HEXAGONS_PER_INCH_ACROSS), round(height * _HEXAGONS_PER_INCH_UP)
