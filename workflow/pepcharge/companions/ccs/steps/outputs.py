"""Writing a step's tables and figures, marked where they come from simulated data."""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from pepcharge.companions.marks import MARK_COLUMN
from pepcharge.support.files import write_table

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def marked(table: pd.DataFrame, simulated: bool) -> pd.DataFrame:
    return table.assign(**{MARK_COLUMN: "yes"}) if simulated and MARK_COLUMN not in table else table


def write_results(
    folder: Path,
    tables: Mapping[str, pd.DataFrame],
    figures: Mapping[str, "Figure"],
    simulated: bool,
) -> None:
    from pepcharge.figures.style import save_figure

    for name, table in tables.items():
        write_table(marked(table, simulated), folder / f"{name}.tsv")
    for name, figure in figures.items():
        save_figure(figure, [folder / f"{name}.pdf", folder / f"{name}.png"], simulated=simulated)


def records(table: pd.DataFrame) -> list[dict[str, object]]:
    """Rows for a JSON summary."""
    return table.round(4).astype(object).where(table.notna(), None).to_dict("records")
