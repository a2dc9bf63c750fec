"""Writing the files of a run's folder, which `extraction/run_files.py` lists."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from pepcharge.chemistry.csd import I_COLUMNS
from pepcharge.extraction.conversion.ms1 import Ms1
from pepcharge.extraction.readings.types import Readings
from pepcharge.extraction.results.run_result import RunResult
from pepcharge.extraction.run_files import ION_COLUMNS, RUN_FILES
from pepcharge.support.files import StrPath, atomic, write_json
from pepcharge.support.log import log, log_kept
from pepcharge.support.own_files import (
    own_files,
)
from pepcharge.support.tables import write_table


def scans_table(ms1: Ms1, peptides: np.ndarray, readings: Readings) -> pa.Table:
    """Return SCAN_COLUMNS for each peptide and scan. Ambiguous readings are null."""
    peptide_of_row = np.repeat(np.arange(len(peptides), dtype=np.int32), np.diff(readings.bounds))
    # A dictionary array holds each peptide's text once, and not once for each of its scans.
    columns = {
        "peptide": pa.DictionaryArray.from_arrays(peptide_of_row, pa.array(peptides, pa.string())),
        "scan": ms1.index.astype(np.int32)[readings.scan],
        "rt": ms1.rt[readings.scan],
    }
    by_charge = np.ascontiguousarray(readings.intensity.T)
    for name, intensity in zip(I_COLUMNS, by_charge, strict=True):
        columns[name] = pa.array(intensity, from_pandas=True)  # which turns NaN into null
    columns["tic"] = ms1.tic.astype(np.float32)[readings.scan]
    return pa.table(columns)


def write_scans(table: pa.Table, path: StrPath) -> None:
    """Write what `scans_table` returns as scans.parquet."""
    with atomic(path) as scratch, scratch.open("wb") as stream:
        # Without Arrow's schema, the peptides are read back as plain text.
        pq.write_table(
            table, stream, use_dictionary=["peptide"], write_statistics=False, store_schema=False
        )


def write_result(result: RunResult, paths: Mapping[str, StrPath]) -> None:
    """Write the tables and the summary. `csd` goes last, so a folder that has it is complete."""
    peptides = len(result.csd) + len(result.left_out)
    log_kept("peptides", peptides, result.summary["left_out"]["peptides"])
    for warning in result.summary["warnings"]:
        log.warning(f"Warning: {warning}")
    write_table(result.left_out, paths["left_out"])
    if result.ions is not None:
        write_table(result.ions, paths["ions"])
    write_json(result.summary, paths["summary"])
    write_table(result.csd, paths["csd"])


def write_rule_outputs(result: RunResult, paths: Mapping[str, StrPath]) -> None:
    """Do as `write_result` for a rule, which must write every output that it declares.

    A run without ion mobility therefore gets an ions.tsv with a header and no rows.
    """
    # No rule writes a run's page. One that `pepcharge extract` left here shows an earlier result.
    folder = Path(paths["csd"]).parent
    for name in own_files(folder, {"report.html": RUN_FILES["report.html"]}):
        (folder / name).unlink()
    if result.ions is None:
        label = ["simulated"] if result.summary["simulated"] else []
        write_table(pd.DataFrame(columns=ION_COLUMNS + label), paths["ions"])
    write_result(result, paths)
