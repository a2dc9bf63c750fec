"""Pieces that several figures share."""

from collections.abc import Sequence
from itertools import takewhile
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap, LogNorm, to_rgb
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from pepcharge.figures.spreads import boxes
from pepcharge.figures.style import GREY, INK, PALETTE, literal

MASS_LABEL, CHARGE_LABEL = "Peptide mass (Da)", "Mean charge (e)"
SITE_COLOURS = dict(enumerate(PALETTE[:5], 1))


def of_kind(table: pd.DataFrame, kind: str) -> pd.DataFrame:
    return table[table["kind"] == kind]


def darker(colour: str) -> tuple[float, ...]:
    return tuple(0.6 * channel for channel in to_rgb(colour))


def sites_label(count: float) -> str:
    return f"{count:.0f} basic site{'' if count == 1 else 's'}"


def mass_range(mass: pd.Series) -> tuple[float, float]:
    return mass.min() - 100, mass.max() + 100


def short_names(names: Sequence[str], most: int) -> list[str]:
    """Run names as labels: a long start that all share goes first, so they stay distinct."""
    same = takewhile(lambda letters: len(set(letters)) == 1, zip(*names, strict=False))
    start = "".join(letters[0] for letters in same) if len(names) > 1 else ""
    shared = len(start.rpartition("_")[0])
    if shared > 8 and max(map(len, names)) > most:
        names = [f"\u2026{name[shared + 1 :]}" for name in names]
    # Names mostly differ at their ends.
    return [
        literal(name if len(name) <= most else f"{name[:6]}\u2026{name[7 - most :]}")
        for name in names
    ]


def source_colours(sources: Sequence[str]) -> dict[str, str]:
    return {source: PALETTE[i % len(PALETTE)] for i, source in enumerate(dict.fromkeys(sources))}


def colour_legend(target: Any, colours: dict[str, Any], **options: Any) -> None:
    handles = [Line2D([], [], color=colour, marker="o", ls="", ms=4) for colour in colours.values()]
    target.legend(handles, [literal(name, 40) for name in colours], handletextpad=0.1, **options)


def hexbin_panels(
    figure: Figure, panels: Sequence[Axes], points: pd.DataFrame, site_counts: Sequence[int]
) -> None:
    """Mean charge against mass, a panel per basic site count, on one scale of log counts."""
    colours = LinearSegmentedColormap.from_list("counts", ["#c6dbef", "#3d8bc2", "#08306b"])
    extent = (*mass_range(points["mass"]), 0.8, 5.2)
    meshes = []
    for axes, sites in zip(panels, site_counts, strict=True):
        group = points[points["basic_sites"] == sites]
        box = axes.get_position().size * figure.get_size_inches()
        grid = (round(box[0] * 17), round(box[1] * 10))
        if len(group):
            options: Any = {"gridsize": grid, "extent": extent, "cmap": colours, "linewidths": 0.1}
            meshes.append(axes.hexbin(group["mass"], group["mean_charge"], mincnt=1, **options))
        axes.axhline(sites, color=GREY, lw=0.5, zorder=0)
        axes.set(xlim=extent[:2], ylim=(0.6, 5.4), yticks=range(1, 6))
    norm = LogNorm(1, max(10, *(np.max(np.asarray(mesh.get_array())) for mesh in meshes)))
    for mesh in meshes:
        mesh.set_norm(norm)
    bar = figure.colorbar(
        meshes[0], ax=list(panels), label="Peptides", aspect=35, shrink=0.7, pad=0.02
    )
    bar.ax.yaxis.set_major_locator(LogLocator(subs=(1, 3)))
    bar.ax.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    bar.ax.yaxis.set_minor_formatter(NullFormatter())


def source_boxes(
    axes: Axes,
    rows: pd.DataFrame,
    value: str,
    order: Sequence[str],
    colours: dict[str, str],
    outliers: bool,
) -> None:
    """Boxes and points of a coefficient, by feature and source."""
    slot = rows["source"].map({source: i for i, source in enumerate(colours)}).to_numpy(float)
    x = rows["feature"].map({feature: i for i, feature in enumerate(order)}).to_numpy(float)
    width = 0.8 / len(colours)
    x += (slot + 0.5) * width - 0.4
    groups = dict(list(rows.dropna(subset=value).groupby(x[rows[value].notna()])))
    edges = [colours[group["source"].iloc[0]] for group in groups.values()]
    boxes(axes, [group[value] for group in groups.values()], list(groups), 0.85 * width, edges)
    limits = axes.get_ylim()
    x += np.random.default_rng(0).uniform(-0.25, 0.25, len(rows)) * width
    axes.scatter(x, rows[value], s=2.5, c=list(rows["source"].map(colours)), lw=0, alpha=0.8)
    if outliers:
        axes.autoscale(axis="y")
    else:
        axes.set_ylim(limits)
    axes.axhline(0, color=INK, lw=0.5, zorder=0)
    for stripe in range(1, len(order), 2):
        axes.axvspan(stripe - 0.5, stripe + 0.5, color="#f3f3f3", lw=0, zorder=-1)
    axes.set_xticks(range(len(order)), [residue_label(feature) for feature in order])
    axes.set(xlabel="", xlim=(-0.5, len(order) - 0.5))


def residue_label(feature: str) -> str:
    return feature.removeprefix("n").replace("C", "C*")


def region_panels(
    panels: Sequence[Axes],
    rows: pd.DataFrame,
    value: str,
    label: str,
    colours: dict[str, str],
    outliers: bool,
) -> None:
    """`source_boxes` for 3U over 2O, with the features in one order: by their last median."""
    regions = ("3U", "2O")
    last = rows[rows["region"] == "2O"] if (rows["region"] == "2O").any() else rows
    medians = last.groupby("feature")[value].median().reindex(rows["feature"].unique())
    order = list(medians.sort_values(ascending=False).index)
    for axes, region in zip(panels, regions, strict=True):
        shown = rows[rows["region"] == region]
        if len(shown):
            source_boxes(axes, shown, value, order, colours, outliers)
        else:
            no_fit(axes)
        axes.set(title=region_title(region), ylabel=f"{label}\n(log odds)")


def region_title(region: str) -> str:
    return f"Region {region} ({'under' if region.endswith('U') else 'over'}charging)"


def no_fit(axes: Axes) -> None:
    axes.text(0.5, 0.5, "too few peptides", ha="center", color=GREY, transform=axes.transAxes)
    axes.set_yticks([])
