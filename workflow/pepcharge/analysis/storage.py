"""Reading a study's tables back for the next rule."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from pepcharge.analysis.dataset import conditions
from pepcharge.analysis.study_tables import StudyTables
from pepcharge.support.files import StrPath, read_json, read_result

if TYPE_CHECKING:
    from pepcharge.analysis.settings import AnalysisSettings

TEXT_COLUMNS = (
    *("run", "run_a", "run_b", "merged_run", "source", "sample", "replicate", "members"),
    *("peptide", "peptide_a", "peptide_b", "instrument", "analyser", "varied_conditions"),
    *("feature", "region", "kind", "comparison", "published", "recomputed", "follows", "figure"),
)


def read_study_table(path: StrPath) -> pd.DataFrame:
    """Names stay text, and so do conditions: `001` is not `1`."""
    if Path(path).suffix == ".parquet":
        with Path(path).open("rb") as stream:
            return pd.read_parquet(stream)
    header = pd.read_csv(path, sep="\t", nrows=0)
    labels = (
        conditions(header)
        if "members" in header
        else [c for c in header if c.startswith("condition ")]
    )
    return read_result(path, (*TEXT_COLUMNS, *labels))


def read_scans_with_3plus(path: StrPath) -> pd.DataFrame:
    """Only the part of a run's readings that can show a fluctuation."""
    columns = ["peptide", "scan", "rt", "i2", "i3", "i4", "tic"]
    with Path(path).open("rb") as stream:
        return pd.read_parquet(stream, columns=columns, filters=[("i3", ">", 0)])


def stack(tables: Iterable[pd.DataFrame]) -> pd.DataFrame:
    """Like `concat`, but an empty table does not turn the others' numbers into objects."""
    tables = list(tables)
    return pd.concat([table for table in tables if len(table)] or tables[:1], ignore_index=True)


def read_study(paths: Mapping[str, Any], settings: AnalysisSettings) -> StudyTables:
    tables = {entry.name: read_study_table(paths[entry.name]) for entry in fields(StudyTables)[2:]}
    summaries = {summary["run"]: summary for summary in map(read_json, paths["summaries"])}
    return StudyTables(settings, summaries, **tables)
