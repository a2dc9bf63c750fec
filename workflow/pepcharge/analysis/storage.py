"""Reading back the tables that one rule of a study has written, for the next rule."""

from pathlib import Path

import pandas as pd

from pepcharge.analysis.dataset import conditions
from pepcharge.support.files import StrPath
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
