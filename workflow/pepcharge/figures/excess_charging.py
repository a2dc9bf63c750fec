"""Figure S7: each run's excess charging, over a table of its conditions."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from pepcharge.figures import parts
from pepcharge.figures.spreads import boxes
from pepcharge.figures.style import INK, SKY, TWO_COLUMNS, literal, new_figure

_PREFIX = "condition "


def draw(table: pd.DataFrame) -> Figure:
    runs = table.drop_duplicates("run")
    conditions = [name for name in table if name.startswith(_PREFIX)]
    width = float(np.clip(1.6 + 0.45 * len(runs), 3.5, TWO_COLUMNS))
    room = (width - 1.2) * 72 / len(runs)  # points for each run
    font = min(7, room * 0.85)
    rows = {name.removeprefix(_PREFIX): [_cell(cell) for cell in runs[name]] for name in conditions}
    rows["run"] = parts.short_names(list(runs["run"]), 26)
    lengths = {name: 0.62 * font * max(map(len, cells)) for name, cells in rows.items()}
    heights = [length + 6 if length > room else 12 for length in lengths.values()]

    figure = new_figure(width, 2.6 + sum(heights) / 72)
    axes, below = figure.subplots(2, sharex=True, height_ratios=(160, sum(heights)))
    groups = [values for _, values in table.groupby("run", sort=False)["excess"]]
    boxes(axes, groups, range(len(runs)), 0.8, [INK] * len(runs), SKY)
    axes.axhline(0, color=INK, lw=0.5, zorder=0)
    axes.set(xlabel="", ylabel="Excess charging (log odds)", xticks=[])
    axes.set_title(
        f"{literal(table['source'].iloc[0], 40)}: {table['peptide'].nunique():,} peptides"
    )
    tops = np.cumsum([0, *heights[:-1]])
    for top, (name, cells) in zip(tops, rows.items(), strict=True):
        for x, cell in enumerate(cells):
            below.text(
                x, top, cell, ha="center", va="top", size=font, rotation=90 * (lengths[name] > room)
            )
        below.text(-0.6, top, literal(name, 20), ha="right", va="top", style="italic")
    below.set(ylim=(sum(heights), 0), xlim=(-0.5, len(runs) - 0.5))
    below.set_axis_off()
    return figure


def _cell(value: object) -> str:
    return (
        "" if pd.isna(value) else literal(f"{value:g}" if isinstance(value, float) else value, 16)
    )
