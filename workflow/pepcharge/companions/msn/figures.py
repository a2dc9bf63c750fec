"""The figures: fragmentation trees, paths as stairsteps, and the partition's precision and recall.

Each function takes tables and returns a Figure. Sizes of figures are in inches.
"""

import math
from typing import NamedTuple

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from pepcharge.figures import style

MAX_DRAWN_IONS = 400
_UNSHARED_COLOUR = "#DCEBF5"
_SHARED_COLOUR = "#FBE3B0"
_INCHES_PER_ION = 0.36
_INCHES_PER_LAYER = 0.38

_PEPTIDES_PER_PANEL = 4
_CROWDED_SIGNALS = 1500  # from so many on, the dots are smaller

_DRAWN_T1 = (10, 30, 50, 70, 90)
_METHOD_MARKS = {
    "published": {"marker": "o", "ms": 5, "color": style.INK, "label": "Published rule, best F1"},
    "adopt": {"marker": "*", "ms": 9, "color": style.RED, "label": "With adoption, best F1"},
    "naive": {"marker": "s", "ms": 5, "color": style.GREY, "label": "All reachable ions"},
}


class _Position(NamedTuple):
    x: float
    layer: float


def tree_figure(
    members: pd.DataFrame, edges: pd.DataFrame, stairsteps: pd.DataFrame, title: str
) -> Figure:
    """Draw one peptide's reduced tree in layers, with its best path marked.

    The tables hold that peptide's rows of members.tsv, trees.tsv and stairsteps.tsv.
    """
    members = members.dropna(subset="layer")
    if len(members) > MAX_DRAWN_IONS:
        return style.placeholder(f"the tree of {title} has over {MAX_DRAWN_IONS} ions.")
    reduced_edges = edges[edges["reduced"].astype(bool)]
    best_path = stairsteps[stairsteps["rank"] == 1]
    positions = _tree_layout(members, reduced_edges)

    widest_layer = members["layer"].value_counts().max()
    layer_count = int(members["layer"].max()) + 1
    width = max(style.ONE_COLUMN, _INCHES_PER_ION * widest_layer + 0.6)
    height = _INCHES_PER_LAYER * layer_count + 0.9
    figure = style.new_figure(width, height)
    axes = figure.subplots()
    _draw_edges(axes, reduced_edges, positions, style.GREY, line_width=0.4)
    _draw_edges(axes, best_path, positions, style.RED, line_width=1.5)
    _draw_ions(axes, members, best_path, positions)

    axes.set_xlim(-widest_layer / 2 - 0.1, widest_layer / 2 + 0.1)
    axes.set_ylim(layer_count - 0.5, -0.5)  # the molecular ion on top
    axes.set(xticks=[], yticks=range(layer_count), ylabel="Layer", title=style.literal(title))
    axes.spines["bottom"].set_visible(False)
    legend_keys = [
        Patch(color=_UNSHARED_COLOUR, label="This peptide only"),
        Patch(color=_SHARED_COLOUR, label="Shared"),
        Line2D([], [], color=style.RED, label="Best path"),
    ]
    figure.legend(handles=legend_keys, loc="outside lower center", ncols=3)
    return figure


def _tree_layout(members: pd.DataFrame, edges: pd.DataFrame) -> dict[int, _Position]:
    """Centre each layer, with its ions ordered by their precursors' mean x, so few lines cross."""
    positions: dict[int, _Position] = {}
    for layer, ions in members.groupby("layer")["mz"]:
        sort_keys = {}
        for mz in ions:
            precursors = edges.loc[edges["product_mz"] == mz, "precursor_mz"]
            precursor_x = [positions[precursor].x for precursor in precursors]
            mean_x = np.mean(precursor_x) if precursor_x else 0
            sort_keys[mz] = (mean_x, -mz)
        centre = (len(ions) - 1) / 2
        for place, mz in enumerate(sorted(ions, key=lambda mz: sort_keys[mz])):
            positions[mz] = _Position(place - centre, layer)
    return positions


def _draw_edges(
    axes: Axes, edges: pd.DataFrame, positions: dict[int, _Position], colour: str, line_width: float
) -> None:
    lines = [
        (positions[edge.precursor_mz], positions[edge.product_mz]) for edge in edges.itertuples()
    ]
    axes.add_collection(LineCollection(lines, colors=colour, linewidths=line_width))


def _draw_ions(
    axes: Axes, members: pd.DataFrame, best_path: pd.DataFrame, positions: dict[int, _Position]
) -> None:
    on_best_path = set(best_path["precursor_mz"]) | set(best_path["product_mz"])
    for ion in members.itertuples():
        box = {
            "boxstyle": "round,pad=0.22",
            "facecolor": _SHARED_COLOUR if ion.peptides > 1 else _UNSHARED_COLOUR,
            "edgecolor": style.RED if ion.mz in on_best_path else "none",
        }
        x, y = positions[ion.mz]
        axes.text(x, y, str(ion.mz), ha="center", va="center", fontsize=6, bbox=box)


def stairstep_figure(
    signals: pd.DataFrame, stairsteps: pd.DataFrame, titles: dict[int, str]
) -> Figure:
    """Draw each peptide's best path on the 2D spectrum, with a few peptides to a panel.

    `titles` has the label of each molecular ion that is to be drawn.
    """
    ions = list(titles)
    panel_count = math.ceil(len(ions) / _PEPTIDES_PER_PANEL)
    columns = min(2, panel_count)
    rows = math.ceil(panel_count / columns)
    panel_size = 4.5 if columns == 1 else style.TWO_COLUMNS / 2
    figure = style.new_figure(panel_size * columns, panel_size * rows)

    best_paths = stairsteps[stairsteps["rank"] == 1]
    for panel in range(panel_count):
        axes = figure.add_subplot(rows, columns, panel + 1)
        _draw_spectrum(axes, signals)
        first = panel * _PEPTIDES_PER_PANEL
        for order, ion in enumerate(ions[first : first + _PEPTIDES_PER_PANEL]):
            steps = best_paths[best_paths["molecular_ion_mz"] == ion]
            _draw_stairs(axes, steps, order, label=style.literal(titles[ion], 44))
        axes.legend(loc="upper left", fontsize=6)
    return figure


def _draw_spectrum(axes: Axes, signals: pd.DataFrame) -> None:
    max_mz = signals["precursor_mz"].max() * 1.04
    axes.plot([0, max_mz], [0, max_mz], color=style.GREY, linewidth=0.5, linestyle="--")
    axes.scatter(
        signals["precursor_mz"],
        signals["product_mz"],
        s=3 if len(signals) < _CROWDED_SIGNALS else 0.6,
        c=style.GREY,
        linewidths=0,
        rasterized=True,
        label="Signal",
    )
    axes.set(xlim=(0, max_mz), ylim=(0, max_mz), aspect="equal")
    axes.set(xlabel="Precursor m/z", ylabel="Product m/z")


def _draw_stairs(axes: Axes, steps: pd.DataFrame, order: int, label: str) -> None:
    """Each step goes from the diagonal down to its signal, which is marked, and back across."""
    x = []
    y = []
    for step in steps.itertuples():
        x += [step.precursor_mz, step.precursor_mz]
        y += [step.precursor_mz, step.product_mz]
    # Later lines are thinner, so that a shared stretch shows each of them.
    axes.plot(
        x,
        y,
        color=style.PALETTE[order],
        linewidth=1.7 - 0.35 * order,
        marker="o",
        markersize=4.5 - 0.7 * order,
        markevery=slice(1, None, 2),
        label=label,
    )


def precision_recall_figure(curves: pd.DataFrame, thresholds: pd.DataFrame) -> Figure:
    """Draw the two tables of `evaluation.evaluate`, with a panel for each setting."""
    figure = style.new_figure(style.TWO_COLUMNS, 5.4)
    panels = figure.subplots(2, 2, sharex=True, sharey=True).ravel()
    published = curves[curves["method"] == "published"]
    for axes, (setting, chosen) in zip(panels, thresholds.groupby("setting"), strict=True):
        _draw_curves(axes, published[published["setting"] == setting])
        for row in chosen.itertuples():
            axes.plot(row.recall, row.precision, linestyle="none", **_METHOD_MARKS[row.method])
        mixture = chosen.iloc[0]
        axes.set_title(
            f"{mixture['peptides']} peptides, {mixture['identified']} identified,"
            f" {mixture['noise']} noise (n = {mixture['samples']})"
        )
        style.panel_letter(axes, str(setting))
        axes.set(xlim=(0, 1.03), ylim=(0, 1.03), xlabel="Recall", ylabel="Precision")
        axes.label_outer()
    panels[0].legend(loc="lower left", ncols=2, title="T2 rises from right to left")
    return figure


def _draw_curves(axes: Axes, curves: pd.DataFrame) -> None:
    """Along a curve T1 is fixed, and T2 rises from 0."""
    colours = mpl.colormaps["viridis"](np.linspace(0, 0.9, len(_DRAWN_T1)))
    for t1, colour in zip(_DRAWN_T1, colours, strict=True):
        curve = curves[curves["t1"] == t1]
        axes.plot(
            curve["recall"],
            curve["precision"],
            ".-",
            color=colour,
            markersize=3,
            label=f"T1 = {t1}",
        )
