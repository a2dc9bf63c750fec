"""The paper's four figures and its Table 1, each drawn from one or two tables.

Each public function takes tables and returns a Figure. Sizes of figures are in inches.
"""

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure, SubFigure

from pepcharge.companions.hdpr.rule import Rule, predicted_mantissa
from pepcharge.figures.style import (
    BLUE,
    GREY,
    INK,
    ORANGE,
    RED,
    SKY,
    TWO_COLUMNS,
    new_figure,
    panel_letter,
)

_MASS_LABEL = "Neutral monoisotopic mass (Da)"
_DRAWN_WINDOWS = 5
_BAR_WIDTH = 0.4


def draw_denominators(curves: pd.DataFrame) -> Figure:
    """Draw Figure 1 from `distributions.denominator_curves`, with a column for each mass."""
    figure = new_figure(TWO_COLUMNS, 3.6)
    top_row, bottom_row = figure.subplots(2, 2, sharex=True, sharey="row")
    for column, (mass, curve) in enumerate(curves.groupby("mass")):
        panel_letter(top_row[column], "AB"[column])
        top_row[column].set_title(f"{mass} Da")
        _draw_predicted_mantissa(top_row[column], curve)
        _draw_distance(bottom_row[column], curve)
    top_row[0].set(ylabel="Mantissa", ylim=(0, 1))
    top_row[0].legend()
    bottom_row[0].set_ylabel("Distance (Da)")
    return figure


def _draw_predicted_mantissa(axes: Axes, curve: pd.DataFrame) -> None:
    x, y = _with_gaps(curve["denominator"].to_numpy(), curve["predicted_mantissa"].to_numpy())
    axes.plot(x, y, label="predicted")
    actual = curve["mantissa"].iloc[0]
    axes.axhline(actual, color=INK, linestyle="--", linewidth=0.7, label="actual")


def _draw_distance(axes: Axes, curve: pd.DataFrame) -> None:
    axes.plot(curve["denominator"], curve["distance_da"])
    ideal = curve["ideal_denominator"].iloc[0]
    axes.annotate(
        f"{ideal:.1f}",
        xy=(ideal, 0),
        xytext=(ideal, 0.3),
        ha="center",
        color=RED,
        arrowprops={"arrowstyle": "->", "color": RED},
    )
    axes.set(xlabel="Denominator", ylim=(0, 0.52))


def draw_histograms(histograms: pd.DataFrame) -> Figure:
    """Draw Figure 2 from `distributions.histograms`."""
    figure = new_figure(TWO_COLUMNS, 2.4)
    left, right = figure.subplots(1, 2)
    _draw_denominator_histogram(left, histograms[histograms["quantity"] == "denominator"])
    _draw_distance_histogram(right, histograms[histograms["quantity"] == "distance_da"])
    for axes, letter in zip((left, right), "AB", strict=True):
        panel_letter(axes, letter)
        axes.set_ylabel("Peptides")
        axes.legend(loc="upper right")
    return figure


def _draw_denominator_histogram(axes: Axes, bins: pd.DataFrame) -> None:
    _draw_counts(axes, bins["peptides"], _edges(bins["low"], bins["high"]), BLUE)
    mean = bins["mark"].iloc[0]
    axes.axvline(mean, color=RED, linewidth=0.8, label=f"mean {mean:.1f}")
    axes.set_xlabel("Ideal denominator of a peptide")


def _draw_distance_histogram(axes: Axes, bins: pd.DataFrame) -> None:
    """All peptides are grey, and those within the tolerance are drawn over them in blue."""
    tolerance = bins["mark"].iloc[0]
    edges = _edges(bins["low"], bins["high"])
    _draw_counts(axes, bins["peptides"], edges, GREY)
    _draw_counts(axes, bins["peptides"], np.minimum(edges, tolerance), BLUE)
    label = f"{100 * bins['coverage'].iloc[0]:g}% within {tolerance:.4f} Da"
    axes.axvline(tolerance, color=RED, linewidth=0.8, label=label)
    axes.set(xlabel="Distance from the predicted mantissa (Da)", xlim=(0, 0.5))


def draw_mantissas(density: pd.DataFrame, losses: pd.DataFrame) -> Figure:
    """Draw Figure 3 from `distributions.mantissa_density` and `distributions.losses_by_mass`."""
    fit = losses.iloc[0]  # every row repeats the denominator and the tolerances
    figure = new_figure(TWO_COLUMNS, 4.8)
    grid = figure.add_gridspec(2, 1, height_ratios=(3, 2))
    _draw_density_maps(figure.add_subfigure(grid[0]), density, fit)
    _draw_losses(figure.add_subfigure(grid[1]), losses, fit)
    return figure


def _draw_density_maps(subfigure: SubFigure, density: pd.DataFrame, fit: pd.Series) -> None:
    """The peptides by mass and mantissa, between the limits in Da (A) and in ppm (B)."""
    da_axes, ppm_axes = subfigure.subplots(1, 2, sharey=True)
    colours = ScalarMappable(LogNorm(0.5, max(10, density["peptides"].max())), "Blues")
    for axes, letter in zip((da_axes, ppm_axes), "AB", strict=True):
        _draw_heat_map(axes, density, colours)
        panel_letter(axes, letter)
    subfigure.colorbar(colours, ax=[da_axes, ppm_axes], label="Peptides", pad=0.02)

    masses = np.linspace(density["mass_low"].min(), density["mass_high"].max(), 2000)
    denominator = fit["denominator"]
    _draw_limits(da_axes, masses, denominator, fit["tolerance_da"], _da_label(fit))
    _draw_limits(
        ppm_axes, masses, denominator, fit["tolerance_ppm"] * masses / 1e6, _ppm_label(fit)
    )


def _draw_heat_map(axes: Axes, density: pd.DataFrame, colours: ScalarMappable) -> None:
    mass_edges = np.union1d(density["mass_low"], density["mass_high"])
    mantissa_edges = np.union1d(density["mantissa_low"], density["mantissa_high"])
    sns.histplot(
        density,
        x="mass_low",
        y="mantissa_low",
        weights="peptides",
        bins=(mass_edges.tolist(), mantissa_edges.tolist()),
        cmap=colours.cmap,
        norm=colours.norm,
        vmin=None,  # seaborn's own limits cannot be combined with a norm
        vmax=None,
        rasterized=True,
        ax=axes,
    )
    axes.set(xlabel=_MASS_LABEL, xlim=(mass_edges[0], mass_edges[-1]))
    axes.set(ylabel="Mantissa", ylim=(0, 1))
    axes.label_outer()


def _draw_limits(
    axes: Axes, masses: np.ndarray, denominator: float, tolerance_da: float | np.ndarray, label: str
) -> None:
    predicted = predicted_mantissa(masses, denominator)
    for limit in (predicted - tolerance_da, predicted + tolerance_da):
        x, y = _with_gaps(masses, limit % 1)
        axes.plot(x, y, color=RED, linewidth=0.8)
    axes.set_title(f"\N{PLUS-MINUS SIGN}{label}, denominator {denominator:.1f}")


def _draw_losses(subfigure: SubFigure, losses: pd.DataFrame, fit: pd.Series) -> None:
    """All peptides by mass (C), and those beyond the tolerance in Da (D) and in ppm (E)."""
    all_axes, da_axes, ppm_axes = subfigure.subplots(1, 3, sharex=True)
    ppm_axes.sharey(da_axes)
    edges = _edges(losses["mass_low"], losses["mass_high"])
    _draw_counts(all_axes, losses["peptides"], edges, BLUE)
    all_axes.set_title("All peptides")
    _draw_counts(da_axes, losses["beyond_da"], edges, RED)
    da_axes.set_title(f"Beyond {_da_label(fit)}")
    _draw_counts(ppm_axes, losses["beyond_ppm"], edges, RED)
    ppm_axes.set_title(f"Beyond {_ppm_label(fit)}")
    for axes, letter in zip((all_axes, da_axes, ppm_axes), "CDE", strict=True):
        panel_letter(axes, letter)
        axes.set(xlabel=_MASS_LABEL, ylabel="Peptides")


def _da_label(fit: pd.Series) -> str:
    return f"{fit['tolerance_da']:.3f} Da"


def _ppm_label(fit: pd.Series) -> str:
    return f"{fit['tolerance_ppm']:.0f} ppm"


def draw_exclusion(windows: pd.DataFrame, rule: Rule) -> Figure:
    """Draw the first few windows of `exclusion.exclusion_windows`, which stand for all."""
    shown = windows.head(_DRAWN_WINDOWS)
    min_mz = shown["mz_low"].iloc[0]
    max_mz = shown["mz_high"].iloc[-1]
    figure = new_figure(TWO_COLUMNS, 1.5)
    axes = figure.subplots()
    axes.axvspan(min_mz, max_mz, color=SKY, alpha=0.3, linewidth=0, label="accepted")
    axes.bar(shown["mz"], height=1, width=2 * shown["tolerance_mz"], color=GREY, label="excluded")
    for window in shown.itertuples():
        text = f"{window.mz:.4f}\n\N{PLUS-MINUS SIGN}{window.tolerance_mz:.4f}"
        axes.text(window.mz, 0.5, text, ha="center", va="center")
    axes.set(xlabel="m/z", yticks=[], xlim=(min_mz, max_mz), ylim=(0, 1))
    axes.set_title(
        f"The first {len(shown)} of {len(windows):,} windows: "
        f"{rule.label}, charge {shown['charge'].iloc[0]}+"
    )
    axes.ticklabel_format(axis="x", useOffset=False)
    axes.spines["left"].set_visible(False)
    figure.legend(loc="outside right center")
    return figure


def draw_gains(table: pd.DataFrame) -> Figure:
    """Draw the table of `evaluate.evaluate_search`: identification rates (A) and gains (B)."""
    unfiltered = table.iloc[0]
    filters = table.iloc[1:]
    figure = new_figure(TWO_COLUMNS, 2.6)
    rates, gains = figure.subplots(1, 2, sharex=True)
    x = np.arange(len(filters))
    left = x - _BAR_WIDTH / 2
    right = x + _BAR_WIDTH / 2

    rates.bar(left, filters["psm_rate_percent"], _BAR_WIDTH, color=BLUE, label="kept")
    rates.bar(
        right, filters["rejected_psm_rate_percent"], _BAR_WIDTH, color=ORANGE, label="rejected"
    )
    rates.axhline(
        unfiltered["psm_rate_percent"], color=INK, linestyle="--", linewidth=0.7, label="no filter"
    )
    rates.set_ylabel("Spectra identified (%)")

    gains.bar(left, filters["max_gain_percent"], _BAR_WIDTH, color=GREY, label="maximal gain")
    gains.bar(right, filters["rejected_psms_percent"], _BAR_WIDTH, color=RED, label="rejected")
    gains.axhline(0, color=INK, linewidth=0.6)
    gains.set_ylabel("PSMs (% of those with no filter)")

    for axes, letter in zip((rates, gains), "AB", strict=True):
        panel_letter(axes, letter)
        axes.set_xticks(x, filters["filter"].str.replace(" ", "\n"))
        axes.set_xlabel("Tolerance")
        axes.margins(y=0.2)
        axes.legend(loc="upper right", ncols=3)
    if unfiltered["off_line"]:
        figure.suptitle(
            f"Misleading: the PSMs lie off the line of denominator {unfiltered['denominator']:g}. "
            f"Their own is {unfiltered['psm_denominator']:g}.",
            color=RED,
        )
    return figure


def _edges(low: pd.Series, high: pd.Series) -> np.ndarray:
    """The edges of adjoining bins, from their lower and upper limits."""
    return np.append(low, high.iloc[-1])


def _draw_counts(axes: Axes, counts: pd.Series, edges: np.ndarray, colour: str) -> None:
    axes.stairs(counts, edges, fill=True, color=colour, linewidth=0)


def _with_gaps(x: np.ndarray, mantissa: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The points of a line, with a NaN to break it wherever the mantissa wraps between 1 and 0."""
    after_wrap = np.flatnonzero(np.abs(np.diff(mantissa)) > 0.5) + 1
    return np.insert(x.astype(float), after_wrap, np.nan), np.insert(mantissa, after_wrap, np.nan)
