"""Writing a step's tables and figures, which are marked if they come from simulated data."""

from collections.abc import Mapping
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from pepcharge.companions.marks import marked
from pepcharge.figures import style
from pepcharge.support.tables import write_table

SUMMARY_FORMAT_VERSION = 1


def write_tables(folder: Path, tables: Mapping[str, pd.DataFrame], simulated: bool) -> None:
    """Write each table as NAME.tsv."""
    for name, table in tables.items():
        write_table(marked(table, simulated), folder / f"{name}.tsv")


def write_figures(folder: Path, figures: Mapping[str, Figure], simulated: bool) -> None:
    """Write each figure as NAME.pdf and NAME.png."""
    for name, figure in figures.items():
        paths = [folder / f"{name}.pdf", folder / f"{name}.png"]
        style.save_figure(figure, paths, simulated=simulated)


def json_records(table: pd.DataFrame) -> list[dict[str, object]]:
    """Return the rows for a JSON summary: rounded, and with None in place of NaN."""
    rounded = table.round(4).astype(object)
    return rounded.where(table.notna(), None).to_dict("records")
