"""A run's final outputs."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from pepcharge.chemistry.csd import I_COLUMNS
from pepcharge.extraction.ms1 import Ms1
from pepcharge.extraction.readings import Readings
from pepcharge.extraction.results import RunResult
from pepcharge.support.files import StrPath, atomic, write_json, write_table
from pepcharge.support.log import log, log_kept


def write_scans(ms1: Ms1, peptides: np.ndarray, readings: Readings, path: StrPath) -> None:
    owner = np.repeat(np.arange(len(peptides), dtype=np.int32), np.diff(readings.bounds))
    by_charge = np.ascontiguousarray(readings.intensity.T)
    columns = {
        "peptide": pa.array(peptides, pa.string()).take(owner),
        "scan": ms1.index.astype(np.int32)[readings.scan],
        "rt": ms1.rt[readings.scan],
        **{n: pa.array(i, from_pandas=True) for n, i in zip(I_COLUMNS, by_charge, strict=True)},
        "tic": ms1.tic.astype(np.float32)[readings.scan],
    }
    with atomic(path) as scratch, scratch.open("wb") as stream:
        pq.write_table(
            pa.table(columns), stream, use_dictionary=["peptide"], write_statistics=False
        )


def write_result(result: RunResult, paths: Mapping[str, StrPath]) -> None:
    """`csd` goes last, so that a folder that has it is complete."""
    log_kept(
        "peptides", len(result.csd) + len(result.left_out), result.summary["left_out"]["peptides"]
    )
    for warning in result.summary["warnings"]:
        log.warning(f"Warning: {warning}")
    write_table(result.left_out, paths["left_out"])
    ions = Path(paths["csd"]).with_name("ions.tsv")  # no rule can know ahead which runs have it
    ions.unlink(missing_ok=True)
    if result.ions is not None:
        write_table(result.ions, ions)
    write_json(result.summary, paths["summary"])
    write_table(result.csd, paths["csd"])


def output_paths(folder: StrPath) -> dict[str, Path]:
    names = ("scans.parquet", "left_out.tsv", "ions.tsv", "summary.json", "csd.tsv")
    return {name.partition(".")[0]: Path(folder, name) for name in names}
