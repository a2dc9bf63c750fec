"""Fragmentation trees, stairsteps on the 2D spectrum, and the partition's precision and recall."""

import math

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from pepcharge.figures import style

MOST_DRAWN_IONS = 400
_IONS_PER_PANEL = 4
_OWN, _SHARED = "#DCEBF5", "#FBE3B0"
_DRAWN_T1 = (10, 30, 50, 70, 90)


def tree_figure(
    members: pd.DataFrame, edges: pd.DataFrame, stairsteps: pd.DataFrame, title: str
) -> Figure:
    """The rows of one molecular ion: its reduced tree in layers, with the best path marked."""
    members = members.dropna(subset="layer")
    if len(members) > MOST_DRAWN_IONS:
        return style.placeholder(f"the tree of {title} has over {MOST_DRAWN_IONS} ions.")
    columns = ["precursor_mz", "product_mz"]
    reduced = edges.loc[edges["reduced"].astype(bool), columns].to_numpy()
    best = stairsteps.loc[stairsteps["rank"] == 1, columns].to_numpy()
    place = _layout(members, reduced)
    widest, depth = members["layer"].value_counts().max(), members["layer"].max() + 1
    figure = style.new_figure(max(style.ONE_COLUMN, 0.36 * widest + 0.6), 0.38 * depth + 0.9)
    axes = figure.subplots()
    for pairs, colour, width in ((reduced, style.GREY, 0.4), (best, style.RED, 1.5)):
        lines = [(place[upper], place[lower]) for upper, lower in pairs]
        axes.add_collection(LineCollection(lines, colors=colour, linewidths=width))
    for mz, peptides in zip(members["mz"], members["peptides"], strict=True):
        box = {
            "boxstyle": "round,pad=0.22",
            "facecolor": _SHARED if peptides > 1 else _OWN,
            "edgecolor": style.RED if mz in best else "none",
        }
        axes.text(*place[mz], str(mz), ha="center", va="center", fontsize=6, bbox=box)
    axes.set(xlim=(-widest / 2 - 0.1, widest / 2 + 0.1), ylim=(depth - 0.5, -0.5), xticks=[])
    axes.set(yticks=range(int(depth)), ylabel="Layer", title=style.literal(title))
    axes.spines["bottom"].set_visible(False)
    keys = [
        Patch(color=_OWN, label="This peptide only"),
        Patch(color=_SHARED, label="Shared"),
        Line2D([], [], color=style.RED, label="Best path"),
    ]
    figure.legend(handles=keys, loc="outside lower center", ncols=3)
    return figure


def _layout(members: pd.DataFrame, edges: np.ndarray) -> dict[int, tuple[float, float]]:
    """Each ion goes under its precursors, so that few lines cross."""
    place: dict[int, tuple[float, float]] = {}
    for layer, ions in members.groupby("layer")["mz"]:
        above = {mz: [place[upper][0] for upper in edges[edges[:, 1] == mz, 0]] for mz in ions}
        ordered = sorted(above, key=lambda mz: (np.mean(above[mz] or [0]), -mz))
        place |= {mz: (x - (len(ordered) - 1) / 2, layer) for x, mz in enumerate(ordered)}
    return place


def stairstep_figure(
    signals: pd.DataFrame, stairsteps: pd.DataFrame, titles: dict[int, str]
) -> Figure:
    """Each molecular ion's best path, stepping between its signals by way of the diagonal."""
    ions = list(titles)
    groups = [ions[i : i + _IONS_PER_PANEL] for i in range(0, len(ions), _IONS_PER_PANEL)]
    columns = min(2, len(groups))
    rows = math.ceil(len(groups) / columns)
    side = 4.5 if columns == 1 else style.TWO_COLUMNS / 2
    figure = style.new_figure(side * columns, side * rows)
    limit = signals["precursor_mz"].max() * 1.04
    for number, group in enumerate(groups, 1):
        axes = figure.add_subplot(rows, columns, number)
        axes.plot([0, limit], [0, limit], color=style.GREY, linewidth=0.5, linestyle="--")
        size = 3 if len(signals) < 1500 else 0.6
        axes.scatter(
            "precursor_mz", "product_mz", size, style.GREY, data=signals, linewidths=0,
            rasterized=True, label="Signal",
        )  # fmt: skip
        for order, (ion, colour) in enumerate(zip(group, style.PALETTE, strict=False)):
            steps = stairsteps[(stairsteps["molecular_ion_mz"] == ion) & (stairsteps["rank"] == 1)]
            # Later lines are thinner, so that a shared stretch shows each of them.
            axes.plot(
                steps["precursor_mz"].repeat(2),
                np.column_stack([steps["precursor_mz"], steps["product_mz"]]).ravel(),
                color=colour,
                linewidth=1.7 - 0.35 * order,
                marker="o",
                markersize=4.5 - 0.7 * order,
                markevery=slice(1, None, 2),
                label=style.literal(titles[ion], 44),
            )
        axes.set(xlim=(0, limit), ylim=(0, limit), aspect="equal")
        axes.set(xlabel="Precursor m/z", ylabel="Product m/z")
        axes.legend(loc="upper left", fontsize=6)
    return figure


def precision_recall_figure(curves: pd.DataFrame, thresholds: pd.DataFrame) -> Figure:
    """One panel a setting. Along a curve T1 is fixed and T2 rises from 0, right to left."""
    figure = style.new_figure(style.TWO_COLUMNS, 5.4)
    panels = figure.subplots(2, 2, sharex=True, sharey=True).ravel()
    colours = mpl.colormaps["viridis"](np.linspace(0, 0.9, len(_DRAWN_T1)))
    marks = {
        "published": ("o", style.INK, "Published rule, best F1"),
        "adopt": ("*", style.RED, "With adoption, best F1"),
        "naive": ("s", style.GREY, "All reachable ions"),
    }
    for axes, (setting, chosen) in zip(panels, thresholds.groupby("setting"), strict=True):
        own = curves[(curves["setting"] == setting) & (curves["method"] == "published")]
        for t1, colour in zip(_DRAWN_T1, colours, strict=True):
            curve = own[own["t1"] == t1]
            axes.plot(curve["recall"], curve["precision"], ".-", c=colour, ms=3, label=f"T1 = {t1}")
        for row in chosen.itertuples():
            marker, ink, label = marks[row.method]
            size = 9 if marker == "*" else 5
            axes.plot(row.recall, row.precision, marker, color=ink, markersize=size, label=label)
        first = chosen.iloc[0]
        axes.set_title(
            f"{first['peptides']} peptides, {first['identified']} identified,"
            f" {first['noise']} noise (n = {first['samples']})"
        )
        style.panel_letter(axes, str(setting))
        axes.set(xlim=(0, 1.03), ylim=(0, 1.03), xlabel="Recall", ylabel="Precision")
        axes.label_outer()
    panels[0].legend(loc="lower left", ncols=2, title="T2 rises from right to left")
    return figure
