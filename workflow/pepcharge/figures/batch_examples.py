"""Figure S2 compares the mean charges in two pairs of runs, before and after batch correction."""

import string

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from pepcharge.chemistry.csd import CHARGES
from pepcharge.figures import parts
from pepcharge.figures.style import BLUE, GREY, new_figure, panel_letter


def draw(table: pd.DataFrame) -> Figure:
    """Draw a column for each pair of runs, with "before" above "after"."""
    pairs = table.groupby(["run_a", "run_b"], sort=False)
    figure = new_figure(3.1 * pairs.ngroups, 6.0)
    panels = figure.subplots(2, pairs.ngroups, squeeze=False)
    for column, (_, pair) in enumerate(pairs):
        _draw_pair(panels[0, column], pair, "before")
        _draw_pair(panels[1, column], pair, "after")
    for axes, letter in zip(panels.flat, string.ascii_lowercase, strict=False):
        panel_letter(axes, letter)
    return figure


def _draw_pair(axes: Axes, pair: pd.DataFrame, stage: str) -> None:
    axes.axline((1, 1), slope=1, color=GREY, lw=0.6, zorder=0)
    axes.scatter(
        pair["mean_charge_a"], pair[stage], s=2.5, lw=0, alpha=0.5, color=BLUE, rasterized=True
    )

    summary = pair.iloc[0]  # every row repeats the names and statistics of its pair
    r = summary[f"r_{stage}"]
    rmse = summary[f"rmse_{stage}"]
    statistics = f"r = {r:.3f}\nRMSE = {rmse:.3f}\nn = {summary['common']:,}"
    axes.text(0.04, 0.97, statistics, va="top", transform=axes.transAxes)

    name_a, name_b = parts.short_names([summary["run_a"], summary["run_b"]], 42)
    axes.set(xlabel=f"{parts.CHARGE_LABEL}\n{name_a}", xlim=(0.9, 5.1), xticks=CHARGES)
    axes.set(ylabel=f"{parts.CHARGE_LABEL}\n{name_b}", ylim=(0.9, 5.1), yticks=CHARGES)
    if stage == "before":
        axes.set_title("Before correction")
    else:
        axes.set_title(f"After correction (β = {summary['beta']:.2f})")
