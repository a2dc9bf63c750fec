"""Figures of measured cross sections."""

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from pepcharge.companions.ccs.analyses import MIN_IONS, ions_for
from pepcharge.companions.ccs.figures.parts import (
    CCS_LABEL,
    MZ_LABEL,
    charge_colour,
    dots,
    histogram,
    nothing_to_draw,
    thinned,
)
from pepcharge.companions.ccs.mobility import PowerLaw
from pepcharge.figures.style import (
    BLUE,
    GREY,
    INK,
    ONE_COLUMN,
    RED,
    TWO_COLUMNS,
    new_figure,
    panel_letter,
    placeholder,
)

_PROPERTIES = {
    "gravy": ("Hydrophobicity (GRAVY)", -1.5, 1.5, "both"),
    "proline_fraction": ("Fraction of proline", 0, 0.25, "max"),
    "histidine_position": ("Histidine position (N = 0, C = 1)", 0, 1, "neither"),
}
_TOO_FEW = f"No charge has {MIN_IONS} such ions"


def precision(runs: pd.DataFrame, correlations: pd.DataFrame, cvs: pd.DataFrame) -> Figure:
    figure = new_figure(TWO_COLUMNS, 2.3)
    matrix, offsets, spread = figure.subplots(1, 3, width_ratios=[1.15, 1, 1])
    number = {run: index for index, run in enumerate(runs["run"])}
    a, b = (correlations[name].map(number).to_numpy(int) for name in ("run_a", "run_b"))
    cells = np.full((len(runs), len(runs)), np.nan)
    cells[a, b], cells[b, a] = correlations["rt_r"], correlations["ccs_r"]
    edge = len(runs) + 0.5
    image = matrix.imshow(
        cells,
        cmap=colormaps["viridis"].with_extremes(bad="white"),
        vmin=0.95,
        vmax=1,
        extent=(0.5, edge, edge, 0.5),
        interpolation="nearest",
    )
    figure.colorbar(image, label="Pearson $r$", shrink=0.8, extend="min")
    matrix.set(xlabel="Run (row of runs.tsv)", ylabel="Run")
    matrix.set_title("CCS below, RT above", loc="right")

    colours = np.where(runs["group"] == 1, BLUE, RED)
    offsets.bar(np.arange(len(runs)) + 1, runs["offset"], color=colours, linewidth=0)
    offsets.axhline(0, color=INK, linewidth=0.5)
    offsets.set(xlabel="Run", ylabel="Offset added (\u00c5\u00b2)")
    if (runs["group"] > 1).any():
        offsets.set_title("Red: not linked to the rest", loc="right")
    for axis in (matrix.xaxis, matrix.yaxis, offsets.xaxis):
        axis.set_major_locator(MaxNLocator(6, integer=True, min_n_ticks=1))

    edges = [*cvs["cv_from_percent"], cvs["cv_to_percent"].iloc[-1]]
    spread.set(xlabel="CV between runs (%, capped at 5)", ylabel="Ions")
    if cvs["aligned"].any():
        spread.stairs(
            cvs["unaligned"], edges, color=GREY, fill=True, alpha=0.6, label="as measured"
        )
        spread.stairs(cvs["aligned"], edges, color=BLUE, linewidth=1.1, label="aligned")
        spread.legend()
    else:
        nothing_to_draw(spread, "No ion is in two runs")
    for axes, letter in zip((matrix, offsets, spread), "abc", strict=True):
        panel_letter(axes, letter)
    return figure


def landscape(ions: pd.DataFrame, trends: pd.DataFrame, uniqueness: pd.DataFrame) -> Figure:
    figure = new_figure(TWO_COLUMNS, 3.1)
    cloud, unique = figure.subplots(1, 2, width_ratios=[1.4, 1])
    shown = thinned(ions)
    dots(cloud, shown["mz"], shown["ccs"], color=shown["charge"].map(charge_colour), alpha=0.6)
    _trend_lines(cloud, trends)
    for trend in trends.itertuples():
        label = f"{trend.charge}+: 95% within \u00b1{trend.band_95_percent:.1f}%"
        cloud.plot([], [], "o", markersize=3, color=charge_colour(trend.charge), label=label)
    if len(trends):
        figure.legend(
            handles=cloud.get_legend_handles_labels()[0],
            loc="outside lower center",
            ncols=3,
            handletextpad=0,
        )
    cloud.set(xlabel=MZ_LABEL, ylabel=CCS_LABEL)

    unique.set(xlabel="CCS tolerance (\u00b1%)", ylabel="Unique tryptic ions (%)")
    for charge, own in uniqueness.groupby("charge"):
        style = {"color": charge_colour(charge), "markersize": 2.5}
        unique.semilogx(own["ccs_tolerance_percent"], own["unique_percent"], "o-", **style)
    if len(uniqueness):
        ppm = uniqueness["mz_tolerance_ppm"].iloc[0]
        unique.set(ylim=(0, 103), title=f"{MZ_LABEL} within \u00b1{ppm:g} ppm")
        unique.xaxis.set_major_formatter("{x:g}")
    else:
        nothing_to_draw(unique, _TOO_FEW)
    panel_letter(cloud, "a")
    panel_letter(unique, "b")
    return figure


def determinants(ions: pd.DataFrame, trends: pd.DataFrame, bins: pd.DataFrame) -> Figure:
    if trends.empty:
        return placeholder(f"no charge has {MIN_IONS} ions")
    figure = new_figure(TWO_COLUMNS, 4.7)
    grid = figure.subplots(2, 3, sharey="row", height_ratios=[1.2, 1])
    for (cloud, binned), (name, look) in zip(grid.T, _PROPERTIES.items(), strict=True):
        label, low, high, extend = look
        shown = thinned(ions_for(ions, name))
        points = dots(cloud, shown["mz"], shown["ccs"], c=shown[name], vmin=low, vmax=high)
        figure.colorbar(points, location="top", label=label, extend=extend, shrink=0.8)
        _trend_lines(cloud, trends)
        cloud.set_xlabel(MZ_LABEL)
        binned.axhline(0, color=INK, linewidth=0.5)
        for charge, own in bins[bins["property"] == name].groupby("charge"):
            colour = charge_colour(charge)
            band = own["value"], own["q1_percent"], own["q3_percent"]
            binned.fill_between(*band, color=colour, alpha=0.12, linewidth=0)
            style = {"color": colour, "label": f"{charge}+", "markersize": 2}
            binned.plot(own["value"], own["median_percent"], "o-", **style)
        binned.set_xlabel(label)
    grid[0, 0].set_ylabel(CCS_LABEL)
    grid[1, 0].set_ylabel("Deviation from trend (%)\nmedian and quartiles")
    if (bins["property"] == "gravy").any():
        grid[1, 0].legend(ncols=2, columnspacing=1)
    for axes, letter in zip(grid.flat, "abcdef", strict=True):
        panel_letter(axes, letter)
    return figure


def lysine_shifts(shifts: pd.DataFrame) -> Figure:
    if shifts.empty:
        return placeholder(f"no charge has {MIN_IONS} pairs of LysC and LysN peptides")
    charges = shifts.groupby("charge")
    figure = new_figure(ONE_COLUMN, 0.7 + 0.6 * len(charges))
    panels = figure.subplots(len(charges), 1, sharex=True, squeeze=False)[:, 0]
    for axes, (charge, own) in zip(panels, charges, strict=True):
        histogram(axes, own, color=charge_colour(charge), fill=True)
        axes.axvline(0, color=INK, linewidth=0.5)
        pairs, median = own["pairs"].iloc[0], own["median_percent"].iloc[0]
        label = f"{charge}+, n = {pairs:,}\nmedian {median:+.1f}%"
        axes.text(0.02, 0.95, label, transform=axes.transAxes, va="top")
    panels[-1].set_xlabel("CCS gained by lysine last (LysC) over first (LysN) (%)")
    figure.supylabel("Pairs (%)", fontsize=7.5)
    return figure


def _trend_lines(axes: Axes, trends: pd.DataFrame) -> None:
    for trend in trends.itertuples():
        mz = np.linspace(trend.mz_from, trend.mz_to, 50)
        axes.plot(mz, PowerLaw(trend.factor, trend.exponent).at(mz), "--", color=INK, linewidth=0.6)
