"""Reading back the tables that one rule of a study has written, for the next rule."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from pepcharge.analysis.dataset import concat_tables, conditions
from pepcharge.analysis.settings import AnalysisSettings
from pepcharge.analysis.study_tables import StudyTables
from pepcharge.support.files import StrPath, read_json
from pepcharge.support.tables import read_result

# These are read as text even where they look like numbers: the run "001" is not the run "1".
_TEXT_COLUMNS = (
    "analyser",
    "comparison",
    "feature",
    "figure",
    "follows",
    "instrument",
    "kind",
    "members",
    "merged_run",
    "peptide",
    "peptide_a",
    "peptide_b",
    "published",
    "recomputed",
    "region",
    "replicate",
    "run",
    "run_a",
    "run_b",
    "sample",
    "source",
    "varied_conditions",
)


def read_study_table(path: StrPath) -> pd.DataFrame:
    """Read any of a study's tables, TSV or Parquet. Names and the user's conditions stay text."""
    if Path(path).suffix == ".parquet":
        with Path(path).open("rb") as stream:
            return pd.read_parquet(stream)

    header = pd.read_csv(path, sep="\t", nrows=0)
    is_table_of_runs = "members" in header
    if is_table_of_runs:
        condition_columns = conditions(header)
    else:  # the table of Figure S7 marks its conditions with a prefix
        condition_columns = [name for name in header if name.startswith("condition ")]
    return read_result(path, (*_TEXT_COLUMNS, *condition_columns))


def read_scans_with_3plus(path: StrPath) -> pd.DataFrame:
    """Read the part of a run's scans.parquet that can show a fluctuation.

    Both ratios that are followed, 3+/2+ and 4+/3+, need an intensity at 3+.
    """
    columns = ["peptide", "scan", "rt", "i2", "i3", "i4", "tic"]
    with Path(path).open("rb") as stream:
        return pd.read_parquet(stream, columns=columns, filters=[("i3", ">", 0)])


def stack(tables: Iterable[pd.DataFrame]) -> pd.DataFrame:
    """Join the tables of single runs into the study's table, as `concat_tables` does."""
    return concat_tables(list(tables))


def read_study(paths: Mapping[str, Any], settings: AnalysisSettings) -> StudyTables:
    """Read all of a study's tables.

    `paths` has the path of each table of `StudyTables` under the table's name, and those of the
    runs' summary.json under "summaries".
    """
    tables = {name: read_study_table(paths[name]) for name in StudyTables.table_names()}
    summaries = {}
    for path in paths["summaries"]:
        summary = read_json(path)
        summaries[summary["run"]] = summary
    return StudyTables(settings, summaries, **tables)
