"""The paper's four figures and its Table 1, each drawn from one or two tables."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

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

_MASS = "Neutral monoisotopic mass (Da)"


def draw_denominators(curves: pd.DataFrame) -> Figure:
    figure = new_figure(TWO_COLUMNS, 3.6)
    grid = figure.subplots(2, 2, sharex=True, sharey="row")
    for (top, bottom), letter, (mass, curve) in zip(
        grid.T, "AB", curves.groupby("mass"), strict=True
    ):
        actual, ideal = curve[["mantissa", "ideal_denominator"]].iloc[0]
        panel_letter(top, letter)
        top.set_title(f"{mass} Da")
        top.plot(*_broken(curve["denominator"], curve["predicted_mantissa"]), label="predicted")
        top.axhline(actual, color=INK, linestyle="--", linewidth=0.7, label="actual")
        bottom.plot(curve["denominator"], curve["distance_da"])
        bottom.annotate(
            f"{ideal:.1f}",
            (ideal, 0),
            (ideal, 0.3),
            ha="center",
            color=RED,
            arrowprops={"arrowstyle": "->", "color": RED},
        )
        bottom.set(xlabel="Denominator", ylim=(0, 0.52))
    grid[0, 0].set(ylabel="Mantissa", ylim=(0, 1))
    grid[0, 0].legend()
    grid[1, 0].set_ylabel("Distance (Da)")
    return figure


def draw_histograms(histograms: pd.DataFrame) -> Figure:
    figure = new_figure(TWO_COLUMNS, 2.4)
    left, right = figure.subplots(1, 2)
    ideal, away = (
        histograms[histograms["quantity"] == name] for name in ("denominator", "distance_da")
    )
    mean, tolerance = ideal["mark"].iloc[0], away["mark"].iloc[0]
    _steps(left, ideal["low"], ideal["high"], ideal["peptides"], BLUE)
    left.axvline(mean, color=RED, linewidth=0.8, label=f"mean {mean:.1f}")
    left.set_xlabel("Ideal denominator of a peptide")
    _steps(right, away["low"], away["high"], away["peptides"], GREY)
    _steps(
        right,
        away["low"].clip(upper=tolerance),
        away["high"].clip(upper=tolerance),
        away["peptides"],
        BLUE,
    )
    label = f"{100 * away['coverage'].iloc[0]:g}% within {tolerance:.4f} Da"
    right.axvline(tolerance, color=RED, linewidth=0.8, label=label)
    right.set(xlabel="Distance from the predicted mantissa (Da)", xlim=(0, 0.5))
    for axes, letter in zip((left, right), "AB", strict=True):
        panel_letter(axes, letter)
        axes.set_ylabel("Peptides")
        axes.legend(loc="upper right")
    return figure


def draw_mantissas(density: pd.DataFrame, losses: pd.DataFrame) -> Figure:
    figure = new_figure(TWO_COLUMNS, 4.8)
    grid = figure.add_gridspec(2, 1, height_ratios=(3, 2))
    upper, lower = figure.add_subfigure(grid[0]), figure.add_subfigure(grid[1])
    denominator, da, ppm = losses[["denominator", "tolerance_da", "tolerance_ppm"]].iloc[0]
    labels = (f"{da:.3f} Da", f"{ppm:.0f} ppm")
    counts = density.pivot_table("peptides", "mantissa_low", "mass_low", "sum")
    first, last = density["mass_low"].min(), density["mass_high"].max()
    mass = np.linspace(first, last, 2000)
    maps = upper.subplots(1, 2, sharey=True)
    for axes, letter, label, allowed in zip(
        maps, "AB", labels, (da, ppm * mass / 1e6), strict=True
    ):
        image = axes.imshow(
            counts.where(counts > 0),
            origin="lower",
            extent=(first, last, 0, 1),
            aspect="auto",
            interpolation="nearest",
            cmap="Blues",
            norm=LogNorm(0.5, max(10, density["peptides"].max())),
        )
        for side in (-1, 1):
            limit = (predicted_mantissa(mass, denominator) + side * allowed) % 1
            axes.plot(*_broken(mass, limit), color=RED, linewidth=0.8)
        panel_letter(axes, letter)
        axes.set(title=f"\u00b1{label}, denominator {denominator:.1f}", xlabel=_MASS)
    maps[0].set_ylabel("Mantissa")
    upper.colorbar(image, ax=maps, label="Peptides", pad=0.02)

    titles = ("All peptides", *(f"Beyond {label}" for label in labels))
    panels = lower.subplots(1, 3, sharex=True)
    panels[2].sharey(panels[1])
    for axes, letter, title, column in zip(
        panels, "CDE", titles, ("peptides", "beyond_da", "beyond_ppm"), strict=True
    ):
        colour = BLUE if column == "peptides" else RED
        _steps(axes, losses["mass_low"], losses["mass_high"], losses[column], colour)
        panel_letter(axes, letter)
        axes.set(title=title, xlabel=_MASS, ylabel="Peptides")
    return figure


def draw_exclusion(windows: pd.DataFrame, rule: Rule) -> Figure:
    """The first few windows of a list, which stand for all."""
    shown = windows.head(5)
    figure = new_figure(TWO_COLUMNS, 1.5)
    axes = figure.subplots()
    first, last = shown["mz_low"].iloc[0], shown["mz_high"].iloc[-1]
    axes.axvspan(first, last, color=SKY, alpha=0.3, linewidth=0, label="accepted")
    axes.bar(shown["mz"], 1, 2 * shown["tolerance_mz"], color=GREY, label="excluded")
    for mz, tolerance in zip(shown["mz"], shown["tolerance_mz"], strict=True):
        axes.text(mz, 0.5, f"{mz:.4f}\n\u00b1{tolerance:.4f}", ha="center", va="center")
    axes.set(xlabel="m/z", yticks=[], xlim=(first, last), ylim=(0, 1))
    axes.set_title(
        f"The first {len(shown)} of {len(windows):,} windows: "
        f"{rule.label}, charge {shown['charge'].iloc[0]}+"
    )
    axes.ticklabel_format(axis="x", useOffset=False)
    axes.spines["left"].set_visible(False)
    figure.legend(loc="outside right center")
    return figure


def draw_gains(table: pd.DataFrame) -> Figure:
    unfiltered, filters = table.iloc[0], table.iloc[1:]
    figure = new_figure(TWO_COLUMNS, 2.6)
    rates, gains = figure.subplots(1, 2, sharex=True)
    x = np.arange(len(filters))
    rates.bar(x - 0.2, filters["psm_rate_percent"], 0.4, color=BLUE, label="kept")
    rates.bar(x + 0.2, filters["rejected_psm_rate_percent"], 0.4, color=ORANGE, label="rejected")
    rates.axhline(
        unfiltered["psm_rate_percent"], color=INK, linestyle="--", linewidth=0.7, label="no filter"
    )
    rates.set_ylabel("Spectra identified (%)")
    gains.bar(x - 0.2, filters["max_gain_percent"], 0.4, color=GREY, label="maximal gain")
    gains.bar(x + 0.2, filters["rejected_psms_percent"], 0.4, color=RED, label="rejected")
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


def _steps(axes: Axes, low: pd.Series, high: pd.Series, counts: pd.Series, colour: str) -> None:
    axes.stairs(counts, [*low, high.iloc[-1]], fill=True, color=colour, linewidth=0)


def _broken(x: np.ndarray | pd.Series, mantissa: np.ndarray | pd.Series) -> tuple[np.ndarray, ...]:
    """A line with a gap wherever the mantissa wraps between 1 and 0."""
    wraps = np.flatnonzero(np.abs(np.diff(mantissa)) > 0.5) + 1
    return tuple(np.insert(np.asarray(values, float), wraps, np.nan) for values in (x, mantissa))
