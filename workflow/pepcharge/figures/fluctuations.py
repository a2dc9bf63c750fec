"""Figure S8 shows how charging fluctuates from scan to scan."""

import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from pepcharge.figures import parts
from pepcharge.figures.style import BLUE, GREY, INK, TWO_COLUMNS, literal, new_figure, panel_letter

_MANY_RUNS = 50  # from here on, the runs get smaller dots
_MEASURED = "as measured"
_SHUFFLED = "scans shuffled"


def draw(table: pd.DataFrame) -> Figure:
    """Draw (a, b) two pairs over time, (c) each run's medians, and (d) one run's correlations."""
    figure = new_figure(TWO_COLUMNS, 5.4)
    panels = figure.subplot_mosaic("ab;cd")
    traces = parts.of_kind(table, "trace")
    for letter, (_, pair) in zip("ab", traces.groupby("pair"), strict=False):
        _draw_traces(panels[letter], pair)
    _draw_run_medians(panels["c"], parts.of_kind(table, "run"))
    _draw_violins(panels["d"], parts.of_kind(table, "pair"))
    for letter, axes in panels.items():
        panel_letter(axes, letter)
    figure.suptitle(f"a, b, d: {literal(traces['run'].iloc[0])}", fontsize=7.5)
    return figure


def _draw_traces(axes: Axes, pair: pd.DataFrame) -> None:
    """Draw two peptides' log ratios over time, or over scans if the run states no times."""
    has_times = pair["rt"].notna().all()
    for peptide, trace in pair.groupby("peptide"):
        x = trace["rt"] if has_times else trace["scan"]
        axes.plot(x, trace["log_odds"], marker="o", ms=2, lw=0.8, label=literal(peptide, 40))
    axes.set(xlabel="Retention time (min)" if has_times else "MS1 scan", ylabel="log(3+ / 2+)")
    bottom, top = axes.get_ylim()
    axes.set_ylim(bottom, top + 0.25 * (top - bottom))  # leaves space for the legend
    axes.legend(loc="upper left", fontsize=6)


def _draw_run_medians(axes: Axes, runs: pd.DataFrame) -> None:
    colours = parts.source_colours(runs["source"])
    axes.scatter(
        runs["median_sd"],
        runs["median_r"],
        c=list(runs["source"].map(colours)),
        s=16 if len(runs) < _MANY_RUNS else 7,
        lw=0,
    )
    axes.set(xlabel="Median s.d. of log(3+ / 2+)", ylabel="Median correlation within pairs")
    axes.set_xlim(0, 1.1 * runs["median_sd"].max())
    axes.set_ylim(min(0, runs["median_r"].min() - 0.05), 1.02)
    parts.colour_legend(axes, colours, loc="best", frameon=True)


def _draw_violins(axes: Axes, pairs: pd.DataFrame) -> None:
    """Draw the correlations of each comparison, beside those of the shuffled scans."""
    pairs = pairs.rename(columns={"r": _MEASURED, "r_shuffled": _SHUFFLED})
    correlations = pairs.melt(
        id_vars="comparison", value_vars=[_MEASURED, _SHUFFLED], var_name="scans", value_name="r"
    ).dropna()
    correlations["comparison"] = correlations["comparison"].str.replace(" with ", " with\n")
    if not correlations.empty:
        sns.violinplot(
            correlations,
            x="comparison",
            y="r",
            hue="scans",
            order=sorted(correlations["comparison"].unique()),
            palette={_MEASURED: BLUE, _SHUFFLED: GREY},
            saturation=1,
            alpha=0.7,
            density_norm="width",
            cut=0,  # a correlation cannot lie beyond 1, so the violins end with the data
            gap=0.05,
            linewidth=0.4,
            linecolor=INK,
            inner_kws={"box_width": 3, "whis_width": 0.6},
            ax=axes,
        )
        axes.legend(loc="upper center", ncols=2, borderaxespad=0)
    axes.axhline(0, color=INK, lw=0.5, zorder=0)
    axes.set(xlabel="", ylabel="Pearson's r", ylim=(-1.05, 1.3), yticks=(-1, -0.5, 0, 0.5, 1))
