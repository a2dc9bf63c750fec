"""The figures of `train`, `evaluate` and `proteome`: how a network learned and what it predicts."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator, NullLocator

from pepcharge.companions.ccs.figures.parts import (
    CCS_LABEL,
    charge_colour,
    draw_dots,
    draw_histogram,
    legend_dot,
    letter_panels,
    sample_to_draw,
)
from pepcharge.figures.style import GREY, INK, RED, TWO_COLUMNS, new_figure

# By what the model predicts.
_ERROR_LABELS = {
    "ccs": "Median error on validation (%)",
    "charge": "Wrong charges on validation (%)",
}
_BASELINE_LABELS = {"ccs": "power law alone", "charge": "always the commonest charge"}


def training(by_epoch: pd.DataFrame, by_size: pd.DataFrame, target: str) -> Figure:
    """Draw the validation error against the epoch, and against the number of training rows."""
    figure = new_figure(TWO_COLUMNS, 2.2)
    epoch_axes, size_axes = figure.subplots(1, 2, sharey=True)
    _draw_learning_curve(epoch_axes, by_epoch, "epoch", target)
    _draw_learning_curve(size_axes, by_size, "training_rows", target)

    epoch_axes.set(xlabel="Epoch", ylabel=_ERROR_LABELS[target], ylim=(0, None))
    epoch_axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    epoch_axes.legend(loc="lower left")

    sizes = by_size["training_rows"]
    size_axes.set(xlabel="Training rows", xscale="log")
    size_axes.set_xticks(sizes, [f"{size:,}" for size in sizes])
    size_axes.xaxis.set_minor_locator(NullLocator())
    letter_panels([epoch_axes, size_axes])
    return figure


def accuracy(errors: pd.DataFrame, summary: pd.DataFrame, histogram: pd.DataFrame) -> Figure:
    """Draw predicted against measured cross sections, and a histogram of each charge's errors."""
    figure = new_figure(TWO_COLUMNS, 2.8)
    scatter_axes, error_axes = figure.subplots(1, 2, width_ratios=[1, 1.3])
    scores = summary.set_index("charge")

    shown = sample_to_draw(errors.dropna(subset="predicted"))
    colours = shown["charge"].map(charge_colour)
    draw_dots(scatter_axes, shown["measured"], shown["predicted"], color=colours)
    smallest = shown["measured"].min()
    scatter_axes.axline((smallest, smallest), slope=1, color=INK, linewidth=0.5)
    title = f"n = {scores.loc['all', 'ions']:,}, $r$ = {scores.loc['all', 'pearson_r']:.3f}"
    scatter_axes.set(xlabel=f"Measured {CCS_LABEL}", ylabel=f"Predicted {CCS_LABEL}", title=title)

    for charge, bins in histogram.groupby("charge"):
        median_error = scores.loc[str(charge), "shifted_median_error_percent"]
        label = f"{charge}+: {median_error:.2f}%"
        draw_histogram(error_axes, bins, color=charge_colour(charge), label=label)
    error_axes.set(xlabel="Error after one shift per charge (%)", ylabel="Ions of each charge (%)")
    error_axes.legend(title="Median absolute error")
    letter_panels([scatter_axes, error_axes])
    return figure


def umap(ions: pd.DataFrame) -> Figure:
    """Draw a proteome's map, coloured by CCS, by charge and, if that is known, by `measured`."""
    figure = new_figure(TWO_COLUMNS, 2.6)
    panel_count = 3 if "measured" in ions else 2
    panels = figure.subplots(1, panel_count, sharex=True, sharey=True)
    shown = sample_to_draw(ions)
    x = shown["umap1"]
    y = shown["umap2"]

    dots = draw_dots(panels[0], x, y, c=shown["ccs"])
    figure.colorbar(dots, location="bottom", label=f"Predicted {CCS_LABEL}", shrink=0.8)

    draw_dots(panels[1], x, y, color=shown["charge"].map(charge_colour))
    charges = sorted(set(shown["charge"]))
    _legend_below(panels[1], [legend_dot(charge_colour(z), f"{z}+") for z in charges])

    if "measured" in ions:
        draw_dots(panels[2], x, y, color=shown["measured"].map({True: RED, False: GREY}))
        _legend_below(panels[2], [legend_dot(RED, "measured"), legend_dot(GREY, "predicted only")])

    for axes in panels:
        axes.set(xticks=[], yticks=[], xlabel="UMAP 1")
    panels[0].set_ylabel("UMAP 2")
    letter_panels(panels)
    return figure


def _draw_learning_curve(axes: Axes, scores: pd.DataFrame, x_column: str, target: str) -> None:
    axes.plot(scores[x_column], scores["error_percent"], "o-", markersize=3, label="network")
    baseline = scores["baseline_error_percent"].iloc[-1]
    axes.axhline(baseline, color=GREY, linestyle="--", label=_BASELINE_LABELS[target])


def _legend_below(axes: Axes, entries: list[Line2D]) -> None:
    axes.legend(
        handles=entries, loc="upper center", bbox_to_anchor=(0.5, -0.1), ncols=3, handletextpad=0
    )
