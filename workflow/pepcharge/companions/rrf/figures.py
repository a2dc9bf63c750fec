"""Drawing a fit: the paper's Figures 3 to 5, the held-out predictions and the penalty sweep.

Each function takes tables that `outputs.write_fit` has written, and computes no statistics.
Figure sizes are in inches.
"""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, Literal

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from pepcharge.companions.rrf.descriptors import ENERGY_NAMES
from pepcharge.companions.rrf.layout import TABLES, figure_files, table_file
from pepcharge.figures.style import (
    BLUE,
    GREY,
    INK,
    ONE_COLUMN,
    ORANGE,
    RED,
    TWO_COLUMNS,
    literal,
    new_figure,
    panel_letter,
    placeholder,
    save_figure,
)
from pepcharge.support.files import StrPath
from pepcharge.support.tables import read_result

_ENERGY_COLOURS = {"coul": BLUE, "lj": ORANGE}
_THIN_LINE = 0.6  # points
_AXIS_MARGIN = 0.8  # log units past the measured responses
_MOST_LABELS_AT_EDGE = 3
_LABEL_SPACING = 8  # points
_LOWEST_LINEAR_Q2 = -2  # with a Q2 under this, the axis turns logarithmic


def write_figures(summary: Mapping[str, Any], folder: StrPath) -> None:
    """Draw the tables of a fit's folder into its `figures/`. `summary` is its summary.json."""
    tables = {
        name: read_result(Path(folder, table_file(name)), text=("code", "part")) for name in TABLES
    }
    figures = {
        "energies": draw_energies(tables["series"], tables["density"]),
        "agreement": draw_agreement(tables["agreement"]),
        "contributions": draw_contributions(tables["contributions"]),
        "validation": draw_validation(tables["held_out"], summary["cross_validation"]),
        "penalty_sweep": draw_penalty_sweep(tables["penalty_sweep"], summary["settings"]["select"]),
    }
    for name, figure in figures.items():
        paths = [Path(folder, file) for file in figure_files(name)]
        save_figure(figure, paths, simulated=summary["simulated"])


def draw_energies(series: pd.DataFrame, density: pd.DataFrame) -> Figure:
    """Draw Figure 3: one compound's two energies over time, above their distributions."""
    if series.empty:
        return placeholder("no energy series were given")
    first_frame = series.iloc[0]
    figure = new_figure(TWO_COLUMNS, 3.8)
    figure.suptitle(f"{literal(first_frame['code'])} with {first_frame['partner']}")
    top_row, bottom_row = figure.subplots(2, 2)

    for energy, time_axes, density_axes in zip(ENERGY_NAMES, top_row, bottom_row, strict=True):
        colour = _ENERGY_COLOURS[energy]
        label = f"{ENERGY_NAMES[energy]} (kJ/mol)"
        energies = series[f"{energy}_sr"]
        time_axes.plot(series["time_ps"], energies, color=colour, linewidth=_THIN_LINE)
        time_axes.set(xlabel="Time (ps)", ylabel=label)

        # An empty table is read back as text, which matplotlib would refuse.
        curve = density[density["energy"] == energy].astype({"kj_mol": float, "density": float})
        density_axes.fill_between(curve["kj_mol"], curve["density"], color=colour, alpha=0.6)
        density_axes.set(xlabel=label, ylabel="Density (mol/kJ)", ylim=(0, None))
    return figure


def draw_agreement(table: pd.DataFrame) -> Figure:
    """Draw Figure 4: fitted against measured log RRF, with a panel for each subset of compounds."""
    subsets = table.groupby("subset", sort=False)
    figure = new_figure(2.9 * len(subsets), 3.0)
    panels = figure.subplots(1, len(subsets), squeeze=False)[0]
    limits = _response_limits(table)
    for axes, letter, (subset, rows) in zip(panels, "AB", subsets, strict=False):
        _plot_against_measured(axes, rows, "fitted", limits)
        scores = rows.iloc[0]
        axes.set_title(
            f"{str(subset).capitalize()}, n = {len(rows)}\n"
            f"R² {scores['r2']:.2f}, MAE {scores['mae']:.2f}"
        )
        axes.set_ylabel("Fitted log RRF (not a prediction)")
        if len(subsets) > 1:
            panel_letter(axes, letter)
    return figure


def draw_validation(table: pd.DataFrame, scores: Mapping[str, Any]) -> Figure:
    """Draw held-out against measured log RRF, with a panel for each way of fitting.

    `scores` is the part `cross_validation` of the fit's summary.
    """
    headings = {
        "selected_in_fold": "Selected in each fold",
        "fixed_terms": "Terms held fixed",
        "mean_baseline": "Predicting the mean",
    }
    titles = {}
    for column, heading in headings.items():
        score = scores[column]
        titles[column] = f"{heading}\nQ² {score['q2']:.2f}, MAE {score['mae']:.2f}"
    by_chance = scores["y_randomised"]["squared_correlation"]
    titles["y_randomised"] = f"Shuffled responses\nsquared correlation {by_chance:.2f}"

    figure = new_figure(TWO_COLUMNS, 2.3)
    panels = figure.subplots(1, len(titles), sharey=True)
    limits = _response_limits(table)
    for axes, column in zip(panels, titles, strict=True):
        _plot_against_measured(axes, table, column, limits)
        axes.set_title(titles[column])
    panels[0].set_ylabel(f"Held-out log RRF, {scores['folds']} folds")
    return figure


def draw_contributions(table: pd.DataFrame) -> Figure:
    """Draw Figure 5: the parts of the fitted log RRF of a weak and a strong compound."""
    compounds = table[table["shown"]].groupby("code", sort=False)
    figure = new_figure(TWO_COLUMNS, 1.1 + 0.25 * table["part"].nunique())
    panels = figure.subplots(1, len(compounds), sharex=True, sharey=True, squeeze=False)[0]
    for axes, (code, rows) in zip(panels, compounds, strict=True):
        labels = [literal(part, 30) for part in rows["part"]]
        colours = [ORANGE if value < 0 else BLUE for value in rows["contribution"]]
        bars = axes.barh(labels, rows["contribution"], color=colours)
        axes.bar_label(bars, fmt="%.3g", padding=2)
        axes.axvline(0, color=INK, linewidth=_THIN_LINE)
        # The bars' labels need a margin on both sides, even where no bar is negative.
        axes.use_sticky_edges = False
        axes.margins(x=0.2)

        measured = rows["log_rrf"].iloc[0]
        fitted = rows["fitted"].iloc[0]
        axes.set_title(f"{literal(code, 30)}: measured {measured:.2f}, fitted {fitted:.2f}")
        axes.set_xlabel("Contribution to log RRF")
    panels[0].invert_yaxis()
    return figure


def draw_penalty_sweep(table: pd.DataFrame, terms_were_selected: bool) -> Figure:
    """Draw the fitted R2, and under it the held-out Q2, against the penalty cutoff."""
    table = table.dropna(subset=["r2", "q2_loo"], how="all")
    if table.empty:
        return placeholder("too few compounds have a penalty_total")
    cutoffs = table["penalty_under"]
    figure = new_figure(ONE_COLUMN, 3.2)
    r2_axes, q2_axes = figure.subplots(2, sharex=True)

    r2_axes.plot(cutoffs, table["r2"], "o-", markersize=3)
    r2_axes.set(title="The model's terms, refitted", ylabel="Fitted R²", ylim=(0, 1.05))

    q2_axes.set_title(
        "Terms selected anew each time" if terms_were_selected else "Terms held fixed"
    )
    q2_axes.plot(cutoffs, table["q2_loo"], "o-", markersize=3, color=ORANGE)
    q2_axes.axhline(0, color=GREY, linewidth=_THIN_LINE)
    lowest_q2 = table["q2_loo"].min()
    if lowest_q2 < _LOWEST_LINEAR_Q2:
        q2_axes.set_yscale("symlog", linthresh=1)
        q2_axes.set_ylim(2 * lowest_q2, 1)
        q2_axes.yaxis.set_major_formatter(_plain_tick_label)
    q2_axes.set(ylabel="Q², left one out", xlabel="Penalty cutoff, and compounds under it")
    q2_axes.set_xticks(cutoffs, [f"{row.penalty_under}\n{row.n}" for row in table.itertuples()])
    return figure


def _plain_tick_label(value: float, _position: int) -> str:
    """Write a number out in place of a power of ten."""
    return f"{value:g}".replace("-", "\N{MINUS SIGN}")


def _response_limits(table: pd.DataFrame) -> tuple[float, float]:
    return table["log_rrf"].min() - _AXIS_MARGIN, table["log_rrf"].max() + _AXIS_MARGIN


def _plot_against_measured(
    axes: Axes, table: pd.DataFrame, column: str, limits: tuple[float, float]
) -> None:
    """Plot a column against `log_rrf`, with the diagonal and a line one log unit to each side."""
    low, high = limits
    for shift in (-1, 0, 1):
        style = "-" if shift == 0 else "--"
        axes.plot(limits, (low + shift, high + shift), style, color=GREY, linewidth=_THIN_LINE)
    inside = table[table[column].between(low, high)]
    axes.scatter(inside["log_rrf"], inside[column], s=9, color=BLUE, zorder=3)
    _mark_at_edge(axes, table[table[column] > high], column, high, "top")
    _mark_at_edge(axes, table[table[column] < low], column, low, "bottom")
    axes.set(xlim=limits, ylim=limits, aspect="equal", xlabel="Measured log RRF")


def _mark_at_edge(
    axes: Axes, outliers: pd.DataFrame, column: str, edge: float, side: Literal["top", "bottom"]
) -> None:
    """Draw points that lie past the axis at its edge, and label the first few with their value."""
    if side == "top":
        marker = "^"
        label_step = -_LABEL_SPACING
    else:
        marker = "v"
        label_step = _LABEL_SPACING
    heights = [edge] * len(outliers)
    axes.scatter(outliers["log_rrf"], heights, s=18, color=RED, marker=marker, clip_on=False)
    labelled = outliers.head(_MOST_LABELS_AT_EDGE).to_dict("records")
    for line, row in enumerate(labelled, start=1):
        axes.annotate(
            f"{literal(row['code'], 16)}: {row[column]:.1f}",
            xy=(row["log_rrf"], edge),
            xytext=(0, line * label_step),
            textcoords="offset points",
            ha="center",
            va="center",
            color=RED,
        )
