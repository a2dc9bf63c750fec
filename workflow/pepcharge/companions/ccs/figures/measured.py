"""The figures of `align` and `analyse`, which show measured cross sections."""

from typing import NamedTuple

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from pepcharge.companions.ccs.analyses import MIN_IONS, ions_for_property
from pepcharge.companions.ccs.figures.parts import (
    CCS_LABEL,
    MZ_LABEL,
    SQUARE_ANGSTROMS,
    charge_colour,
    draw_dots,
    draw_histogram,
    legend_dot,
    letter_panels,
    nothing_to_draw,
    sample_to_draw,
)
from pepcharge.companions.ccs.power_law import PowerLaw
from pepcharge.figures.style import (
    BLUE,
    GREY,
    INK,
    ONE_COLUMN,
    RED,
    TWO_COLUMNS,
    new_figure,
    placeholder,
)

_PLUS_MINUS = "\N{PLUS-MINUS SIGN}"


class _ColourScale(NamedTuple):
    """How a property of the sequence is shown."""

    label: str
    low: float
    high: float
    extend: str  # the ends of the colour bar beyond which there are values


_PROPERTY_SCALES = {
    "gravy": _ColourScale("Hydrophobicity (GRAVY)", -1.5, 1.5, extend="both"),
    "proline_fraction": _ColourScale("Fraction of proline", 0, 0.25, extend="max"),
    "histidine_position": _ColourScale("Histidine position (N = 0, C = 1)", 0, 1, extend="neither"),
}


def precision(runs: pd.DataFrame, correlations: pd.DataFrame, cvs: pd.DataFrame) -> Figure:
    """Draw the correlations between runs, the runs' offsets, and the CVs of the ions."""
    figure = new_figure(TWO_COLUMNS, 2.3)
    correlation_axes, offset_axes, cv_axes = figure.subplots(1, 3, width_ratios=[1.15, 1, 1])
    _draw_run_correlations(correlation_axes, runs, correlations)
    _draw_offsets(offset_axes, runs)
    _draw_cvs(cv_axes, cvs)
    letter_panels([correlation_axes, offset_axes, cv_axes])
    return figure


def landscape(ions: pd.DataFrame, trends: pd.DataFrame, uniqueness: pd.DataFrame) -> Figure:
    """Draw CCS against m/z with each charge's trend, and the share of ions that are unique."""
    figure = new_figure(TWO_COLUMNS, 3.1)
    ccs_axes, uniqueness_axes = figure.subplots(1, 2, width_ratios=[1.4, 1])

    shown = sample_to_draw(ions)
    colours = shown["charge"].map(charge_colour)
    draw_dots(ccs_axes, shown["mz"], shown["ccs"], color=colours, alpha=0.6)
    _draw_trend_lines(ccs_axes, trends)
    ccs_axes.set(xlabel=MZ_LABEL, ylabel=CCS_LABEL)

    entries = []
    for trend in trends.itertuples():
        label = f"{trend.charge}+: 95% within {_PLUS_MINUS}{trend.band_95_percent:.1f}%"
        entries.append(legend_dot(charge_colour(trend.charge), label))
    if entries:
        figure.legend(handles=entries, loc="outside lower center", ncols=3, handletextpad=0)

    _draw_uniqueness(uniqueness_axes, uniqueness)
    letter_panels([ccs_axes, uniqueness_axes])
    return figure


def determinants(ions: pd.DataFrame, trends: pd.DataFrame, bins: pd.DataFrame) -> Figure:
    """Draw a column for each property: the ions coloured by it, and their deviation against it."""
    if trends.empty:
        return placeholder(f"no charge has {MIN_IONS} ions")
    figure = new_figure(TWO_COLUMNS, 4.7)
    top_row, bottom_row = figure.subplots(
        2, len(_PROPERTY_SCALES), sharey="row", height_ratios=[1.2, 1]
    )
    for column, (name, scale) in enumerate(_PROPERTY_SCALES.items()):
        ccs_axes = top_row[column]
        shown = sample_to_draw(ions_for_property(ions, name))
        dots = draw_dots(
            ccs_axes, shown["mz"], shown["ccs"], c=shown[name], vmin=scale.low, vmax=scale.high
        )
        figure.colorbar(dots, location="top", label=scale.label, extend=scale.extend, shrink=0.8)
        _draw_trend_lines(ccs_axes, trends)
        ccs_axes.set_xlabel(MZ_LABEL)

        deviation_axes = bottom_row[column]
        _draw_binned_deviations(deviation_axes, bins[bins["property"] == name])
        deviation_axes.set_xlabel(scale.label)

    top_row[0].set_ylabel(CCS_LABEL)
    bottom_row[0].set_ylabel("Deviation from trend (%)\nmedian and quartiles")
    if (bins["property"] == "gravy").any():
        bottom_row[0].legend(ncols=2, columnspacing=1)
    letter_panels([*top_row, *bottom_row])
    return figure


def lysine_shifts(shifts: pd.DataFrame) -> Figure:
    """Draw, for each charge, how much larger ions are with their lysine last than first."""
    if shifts.empty:
        return placeholder(f"no charge has {MIN_IONS} pairs of LysC and LysN peptides")
    by_charge = shifts.groupby("charge")
    figure = new_figure(ONE_COLUMN, 0.7 + 0.6 * len(by_charge))
    panels = figure.subplots(len(by_charge), 1, sharex=True, squeeze=False).ravel()
    for axes, (charge, bins) in zip(panels, by_charge, strict=True):
        draw_histogram(axes, bins, color=charge_colour(charge), fill=True)
        axes.axvline(0, color=INK, linewidth=0.5)
        pair_count = bins["pairs"].iloc[0]
        median = bins["median_percent"].iloc[0]
        label = f"{charge}+, n = {pair_count:,}\nmedian {median:+.1f}%"
        axes.text(0.02, 0.95, label, transform=axes.transAxes, va="top")
    panels[-1].set_xlabel("CCS gained by lysine last (LysC) over first (LysN) (%)")
    figure.supylabel("Pairs (%)", fontsize=7.5)
    return figure


def _draw_run_correlations(axes: Axes, runs: pd.DataFrame, correlations: pd.DataFrame) -> None:
    index_of_run = {run: index for index, run in enumerate(runs["run"])}
    earlier = correlations["run_a"].map(index_of_run).to_numpy(int)
    later = correlations["run_b"].map(index_of_run).to_numpy(int)
    matrix = np.full((len(runs), len(runs)), np.nan)
    matrix[earlier, later] = correlations["rt_r"]
    matrix[later, earlier] = correlations["ccs_r"]
    sns.heatmap(
        matrix,
        ax=axes,
        cmap="viridis",
        vmin=0.95,
        vmax=1,
        square=True,
        rasterized=True,
        xticklabels=False,
        yticklabels=False,
        cbar_kws={"label": "Pearson $r$", "shrink": 0.8, "extend": "min"},
    )
    # Runs are counted from 1, and seaborn draws run n in the cell from n - 1 to n.
    round_numbers = _run_locator().tick_values(0.5, len(runs) + 0.5)
    labelled = [int(number) for number in round_numbers if 1 <= number <= len(runs)]
    cell_centres = [number - 0.5 for number in labelled]
    labels = [str(number) for number in labelled]
    axes.set_xticks(cell_centres, labels)
    axes.set_yticks(cell_centres, labels)
    axes.spines[["left", "bottom"]].set_visible(True)
    axes.set(xlabel="Run (row of runs.tsv)", ylabel="Run")
    axes.set_title("CCS below, RT above", loc="right")


def _draw_offsets(axes: Axes, runs: pd.DataFrame) -> None:
    is_linked = runs["group"] == 1
    run_numbers = np.arange(1, len(runs) + 1)
    axes.bar(run_numbers, runs["offset"], color=np.where(is_linked, BLUE, RED), linewidth=0)
    axes.axhline(0, color=INK, linewidth=0.5)
    axes.set(xlabel="Run", ylabel=f"Offset added ({SQUARE_ANGSTROMS})")
    axes.xaxis.set_major_locator(_run_locator())
    if not is_linked.all():
        axes.set_title("Red: not linked to the rest", loc="right")


def _run_locator() -> MaxNLocator:
    return MaxNLocator(nbins=6, integer=True, min_n_ticks=1)


def _draw_cvs(axes: Axes, cvs: pd.DataFrame) -> None:
    axes.set(xlabel="CV between runs (%, capped at 5)", ylabel="Ions")
    if not cvs["aligned"].any():
        nothing_to_draw(axes, "No ion is in two runs")
        return
    edges = [*cvs["cv_from_percent"], cvs["cv_to_percent"].iloc[-1]]
    axes.stairs(cvs["unaligned"], edges, color=GREY, fill=True, alpha=0.6, label="as measured")
    axes.stairs(cvs["aligned"], edges, color=BLUE, linewidth=1.1, label="aligned")
    axes.legend()


def _draw_uniqueness(axes: Axes, uniqueness: pd.DataFrame) -> None:
    axes.set(xlabel=f"CCS tolerance ({_PLUS_MINUS}%)", ylabel="Unique tryptic ions (%)")
    if uniqueness.empty:
        nothing_to_draw(axes, f"No charge has {MIN_IONS} such ions")
        return
    for charge, rows in uniqueness.groupby("charge"):
        axes.semilogx(
            rows["ccs_tolerance_percent"],
            rows["unique_percent"],
            "o-",
            color=charge_colour(charge),
            markersize=2.5,
        )
    ppm = uniqueness["mz_tolerance_ppm"].iloc[0]
    axes.set(ylim=(0, 103), title=f"{MZ_LABEL} within {_PLUS_MINUS}{ppm:g} ppm")
    axes.xaxis.set_major_formatter("{x:g}")


def _draw_binned_deviations(axes: Axes, bins: pd.DataFrame) -> None:
    """Draw each charge's median deviation as a line, in a band between its quartiles."""
    axes.axhline(0, color=INK, linewidth=0.5)
    for charge, rows in bins.groupby("charge"):
        colour = charge_colour(charge)
        x = rows["value"]
        axes.fill_between(
            x, rows["q1_percent"], rows["q3_percent"], color=colour, alpha=0.12, linewidth=0
        )
        axes.plot(x, rows["median_percent"], "o-", color=colour, label=f"{charge}+", markersize=2)


def _draw_trend_lines(axes: Axes, trends: pd.DataFrame) -> None:
    for trend in trends.itertuples():
        mz = np.linspace(trend.mz_from, trend.mz_to, 50)
        ccs = PowerLaw(trend.factor, trend.exponent).at(mz)
        axes.plot(mz, ccs, "--", color=INK, linewidth=0.6)
