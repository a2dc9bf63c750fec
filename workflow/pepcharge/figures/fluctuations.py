"""Figure S8: charging from scan to scan."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from pepcharge.figures import parts
from pepcharge.figures.spreads import boxes, violin
from pepcharge.figures.style import BLUE, GREY, INK, TWO_COLUMNS, literal, new_figure, panel_letter


def draw(table: pd.DataFrame) -> Figure:
    figure = new_figure(TWO_COLUMNS, 5.4)
    panels = figure.subplots(2, 2).ravel()
    traces = parts.of_kind(table, "trace")
    for axes, (_, pair) in zip(panels[:2], traces.groupby("pair"), strict=False):
        timed = pair["rt"].notna().all()
        for peptide, trace in pair.groupby("peptide"):
            x = trace["rt" if timed else "scan"]
            axes.plot(x, trace["log_odds"], marker="o", ms=2, lw=0.8, label=literal(peptide, 40))
        axes.set(xlabel="Retention time (min)" if timed else "MS1 scan", ylabel="log(3+ / 2+)")
        low, high = axes.get_ylim()
        axes.set_ylim(low, high + 0.25 * (high - low))
        axes.legend(loc="upper left", fontsize=6)
    _runs(panels[2], parts.of_kind(table, "run"))
    _violins(panels[3], parts.of_kind(table, "pair"))
    for axes, letter in zip(panels, "abcd", strict=True):
        panel_letter(axes, letter)
    figure.suptitle(f"a, b, d: {literal(traces['run'].iloc[0])}", fontsize=7.5)
    return figure


def _runs(axes: Axes, runs: pd.DataFrame) -> None:
    colours = parts.source_colours(runs["source"])
    size = 16 if len(runs) < 50 else 7
    axes.scatter(
        runs["median_sd"], runs["median_r"], c=list(runs["source"].map(colours)), s=size, lw=0
    )
    axes.set(xlabel="Median s.d. of log(3+ / 2+)", ylabel="Median correlation within pairs")
    axes.set(
        xlim=(0, 1.1 * runs["median_sd"].max()), ylim=(min(0, runs["median_r"].min() - 0.05), 1.02)
    )
    parts.colour_legend(axes, colours, loc="best", frameon=True)


def _violins(axes: Axes, pairs: pd.DataFrame) -> None:
    values = pairs.rename(columns={"r": "as measured", "r_shuffled": "scans shuffled"})
    values = values.melt("comparison", ["as measured", "scans shuffled"], "scans").dropna()
    values["comparison"] = values["comparison"].str.replace(" with ", " with\n")
    order = sorted(values["comparison"].unique())
    for (comparison, scans), own in values.groupby(["comparison", "scans"])["value"]:
        shuffled = scans == "scans shuffled"
        x, label = order.index(comparison) + 0.4 * shuffled - 0.2, scans * (comparison == order[0])
        violin(
            axes,
            own.to_numpy(float),
            x,
            0.38,
            color=GREY if shuffled else BLUE,
            alpha=0.7,
            label=label,
        )
        boxes(axes, [own], [x], 0.05, [INK], "white")
    axes.set_xticks(range(len(order)), order)
    axes.axhline(0, color=INK, lw=0.5, zorder=0)
    axes.set(xlabel="", ylabel="Pearson's r", ylim=(-1.05, 1.3), yticks=(-1, -0.5, 0, 0.5, 1))
    axes.legend(loc="upper center", ncols=2, borderaxespad=0)
