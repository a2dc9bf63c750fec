"""Writing the tables and the summary, for the commands and the workflow alike."""

from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from pepcharge.companions.msn.mixture import Analysis
from pepcharge.support.files import StrPath, write_json
from pepcharge.support.tables import write_table


def write_tables(tables: Mapping[str, pd.DataFrame], folder: StrPath) -> None:
    """Write each table into the folder as NAME.tsv."""
    for name, table in tables.items():
        write_table(table, Path(folder, f"{name}.tsv"), digits=6)


def write_analysis(analysis: Analysis, folder: StrPath) -> None:
    """Write the analysis's tables and its summary.json into the folder."""
    write_tables(analysis.tables, folder)
    write_json(analysis.summary, Path(folder, "summary.json"))
