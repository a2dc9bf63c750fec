"""Figure S7 shows each run's excess charging as a box, above a table of the runs' conditions."""

from typing import NamedTuple

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from pepcharge.figures import parts
from pepcharge.figures.style import INK, POINTS_PER_INCH, SKY, TWO_COLUMNS, literal, new_figure

_CONDITION_PREFIX = "condition "  # marks the table's columns that hold the user's conditions
_CHARACTER_WIDTH = 0.62  # on average, as a share of the font size
_BOXES_HEIGHT = 160  # points
_LINE_HEIGHT = 12  # points


class _TableRow(NamedTuple):
    """A row of the table below the boxes, with a cell for each run."""

    heading: str
    cells: list[str]
    rotation: int  # degrees; the cells stand upright if one is wider than its column
    height: float  # points


def draw(table: pd.DataFrame) -> Figure:
    """Draw a box for each run, and below it the run's conditions and its name."""
    runs = table.drop_duplicates("run")
    width = float(np.clip(1.6 + 0.45 * len(runs), 3.5, TWO_COLUMNS))
    column_width = (width - 1.2) * POINTS_PER_INCH / len(runs)  # the y axis takes 1.2 inches
    font_size = min(7, column_width * 0.85)
    rows = _table_rows(runs, column_width, font_size)
    table_height = sum(row.height for row in rows)

    figure = new_figure(width, 2.6 + table_height / POINTS_PER_INCH)
    above, below = figure.subplots(2, sharex=True, height_ratios=(_BOXES_HEIGHT, table_height))
    _draw_boxes(above, table, list(runs["run"]))
    _write_table(below, rows, font_size)
    below.set(xlim=(-0.5, len(runs) - 0.5), ylim=(table_height, 0))
    return figure


def _draw_boxes(axes: Axes, table: pd.DataFrame, runs: list[str]) -> None:
    # seaborn would make tick labels of the names, and read "$" in them as the start of a formula.
    run_numbers = pd.Index(runs).get_indexer(table["run"])
    sns.boxplot(
        x=run_numbers,
        y=table["excess"].to_numpy(),
        native_scale=True,
        color=SKY,
        saturation=1,
        linecolor=INK,
        linewidth=0.6,
        showfliers=False,
        ax=axes,
    )
    axes.axhline(0, color=INK, lw=0.5, zorder=0)
    axes.set(ylabel="Excess charging (log odds)", xticks=[])
    source = literal(table["source"].iloc[0], 40)
    axes.set_title(f"{source}: {table['peptide'].nunique():,} peptides")


def _table_rows(runs: pd.DataFrame, column_width: float, font_size: float) -> list[_TableRow]:
    """Lay out a row for each condition and one for the runs' names. Sizes are in points."""
    cells_by_heading = {}
    for column in runs:
        if column.startswith(_CONDITION_PREFIX):
            heading = column.removeprefix(_CONDITION_PREFIX)
            cells_by_heading[heading] = [_cell_text(value) for value in runs[column]]
    cells_by_heading["run"] = parts.short_names(list(runs["run"]), 26)

    rows = []
    for heading, cells in cells_by_heading.items():
        widest_cell = _CHARACTER_WIDTH * font_size * max(len(cell) for cell in cells)
        if widest_cell > column_width:
            height = widest_cell + _LINE_HEIGHT / 2
            rows.append(_TableRow(heading, cells, rotation=90, height=height))
        else:
            rows.append(_TableRow(heading, cells, rotation=0, height=_LINE_HEIGHT))
    return rows


def _cell_text(value: object) -> str:
    if pd.isna(value):
        return ""
    if isinstance(value, float):
        value = f"{value:g}"
    return literal(value, 16)


def _write_table(axes: Axes, rows: list[_TableRow], font_size: float) -> None:
    """Write the rows into axes whose x counts runs, and whose y counts points from the top."""
    top = 0.0
    for row in rows:
        for x, cell in enumerate(row.cells):
            axes.text(x, top, cell, ha="center", va="top", size=font_size, rotation=row.rotation)
        axes.text(-0.6, top, literal(row.heading, 20), ha="right", va="top", style="italic")
        top += row.height
    axes.set_axis_off()
