"""The paper's Figures 3 to 5, the held-out predictions and the penalty sweep."""

from collections.abc import Mapping
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from pepcharge.companions.rrf.summaries import ENERGY_NAMES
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
)


def draw_all(tables: Mapping[str, pd.DataFrame], summary: Mapping[str, Any]) -> dict[str, Figure]:
    return {
        "energies": energies(tables["series"], tables["density"]),
        "agreement": agreement(tables["agreement"]),
        "contributions": contributions(tables["contributions"]),
        "validation": validation(tables["held_out"], summary["cross_validation"]),
        "penalty_sweep": penalty_sweep(tables["penalty_sweep"], summary["settings"]["select"]),
    }


def energies(series: pd.DataFrame, density: pd.DataFrame) -> Figure:
    if series.empty:
        return placeholder("no energy series were given")
    figure = new_figure(TWO_COLUMNS, 3.8)
    figure.suptitle(f"{literal(series['code'].iloc[0])} with {series['partner'].iloc[0]}")
    panels = figure.subplots(2, 2).T
    for (over_time, spread), (energy, name), colour in zip(
        panels, ENERGY_NAMES.items(), (BLUE, ORANGE), strict=True
    ):
        label = f"{name} (kJ/mol)"
        over_time.plot(series["time_ps"], series[f"{energy}_sr"], color=colour, linewidth=0.6)
        over_time.set(xlabel="Time (ps)", ylabel=label)
        curve = density[density["energy"] == energy].astype({"kj_mol": float, "density": float})
        spread.fill_between(curve["kj_mol"], curve["density"], color=colour, alpha=0.6)
        spread.set(xlabel=label, ylabel="Density (mol/kJ)", ylim=(0, None))
    return figure


def _parity(axes: Axes, table: pd.DataFrame, column: str, limits: tuple[float, float]) -> None:
    """Points past the limits stand at the edge, with their value."""
    low, high = limits
    for shift in (-1, 0, 1):
        style = "--" if shift else "-"
        axes.plot(limits, (low + shift, high + shift), style, color=GREY, linewidth=0.6)
    inside = table[column].between(low, high)
    axes.scatter(table["log_rrf"][inside], table[column][inside], s=9, color=BLUE, zorder=3)
    for beyond, edge, marker, inward in (
        (table[table[column] > high], high, "^", -1),
        (table[table[column] < low], low, "v", 1),
    ):
        heights = [edge] * len(beyond)
        axes.scatter(beyond["log_rrf"], heights, s=18, color=RED, marker=marker, clip_on=False)
        for order, (_, row) in enumerate(beyond.head(3).iterrows()):
            axes.annotate(
                f"{literal(row['code'], 16)}: {row[column]:.1f}",
                (row["log_rrf"], edge),
                (0, inward * (8 + 8 * order)),
                textcoords="offset points",
                ha="center",
                va="center",
                color=RED,
            )
    axes.set(xlim=limits, ylim=limits, aspect="equal", xlabel="Measured log RRF")


def _limits(table: pd.DataFrame) -> tuple[float, float]:
    return table["log_rrf"].min() - 0.8, table["log_rrf"].max() + 0.8


def agreement(table: pd.DataFrame) -> Figure:
    subsets = table.groupby("subset", sort=False)
    figure = new_figure(2.9 * len(subsets), 3.0)
    panels = figure.subplots(1, len(subsets), squeeze=False)[0]
    for axes, letter, (name, rows) in zip(panels, "AB", subsets, strict=False):
        _parity(axes, rows, "fitted", _limits(table))
        r2, mae = rows[["r2", "mae"]].iloc[0]
        axes.set_title(f"{str(name).capitalize()}, n = {len(rows)}\nR² {r2:.2f}, MAE {mae:.2f}")
        axes.set_ylabel("Fitted log RRF (not a prediction)")
        if len(subsets) > 1:
            panel_letter(axes, letter)
    return figure


def validation(table: pd.DataFrame, scores: Mapping[str, Any]) -> Figure:
    def scored(title: str, name: str) -> str:
        return f"{title}\nQ² {scores[name]['q2']:.2f}, MAE {scores[name]['mae']:.2f}"

    chance = scores["y_randomised"]["squared_correlation"]
    titles = {
        "selected_in_fold": scored("Selected in each fold", "selected_in_fold"),
        "fixed_terms": scored("Terms held fixed", "fixed_terms"),
        "mean_baseline": scored("Predicting the mean", "mean_baseline"),
        "y_randomised": f"Shuffled responses\nsquared correlation {chance:.2f}",
    }
    figure = new_figure(TWO_COLUMNS, 2.3)
    panels = figure.subplots(1, 4, sharey=True)
    for axes, (name, title) in zip(panels, titles.items(), strict=True):
        _parity(axes, table, name, _limits(table))
        axes.set_title(title)
    panels[0].set_ylabel(f"Held-out log RRF, {scores['folds']} folds")
    return figure


def contributions(table: pd.DataFrame) -> Figure:
    shown = table[table["shown"]].groupby("code", sort=False)
    figure = new_figure(TWO_COLUMNS, 1.1 + 0.25 * table["part"].nunique())
    panels = figure.subplots(1, len(shown), sharex=True, sharey=True, squeeze=False)[0]
    for axes, (code, rows) in zip(panels, shown, strict=True):
        colours = [ORANGE if value < 0 else BLUE for value in rows["contribution"]]
        bars = axes.barh(
            [literal(n, 30) for n in rows["part"]], rows["contribution"], color=colours
        )
        axes.bar_label(bars, fmt="%.3g", padding=2)
        axes.axvline(0, color=INK, linewidth=0.6)
        axes.use_sticky_edges = False
        axes.margins(x=0.2)
        measured, fitted = rows[["log_rrf", "fitted"]].iloc[0]
        axes.set_title(f"{literal(code, 30)}: measured {measured:.2f}, fitted {fitted:.2f}")
        axes.set_xlabel("Contribution to log RRF")
    panels[0].invert_yaxis()
    return figure


def penalty_sweep(table: pd.DataFrame, selected: bool) -> Figure:
    if (table := table.dropna(subset=["r2", "q2_loo"], how="all")).empty:
        return placeholder("too few compounds have a penalty_total")
    figure = new_figure(ONE_COLUMN, 3.2)
    fitted, held_out = figure.subplots(2, sharex=True)
    fitted.plot(table["penalty_under"], table["r2"], "o-", markersize=3)
    fitted.set(title="The model's terms, refitted", ylabel="Fitted R²", ylim=(0, 1.05))
    held_out.set_title("Terms selected anew each time" if selected else "Terms held fixed")
    held_out.plot(table["penalty_under"], table["q2_loo"], "o-", markersize=3, color=ORANGE)
    held_out.axhline(0, color=GREY, linewidth=0.6)
    if table["q2_loo"].min() < -2:
        held_out.set_yscale("symlog", linthresh=1)
        held_out.set_ylim(2 * table["q2_loo"].min(), 1)
        held_out.yaxis.set_major_formatter(lambda value, _: f"{value:g}".replace("-", "\u2212"))
    held_out.set(ylabel="Q², left one out", xlabel="Penalty cutoff, and compounds under it")
    labels = [f"{row.penalty_under}\n{row.n}" for row in table.itertuples()]
    held_out.set_xticks(table["penalty_under"], labels)
    return figure
