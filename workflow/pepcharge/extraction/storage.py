"""Files that pass a run from one step to the next, and its final outputs."""

import json
from collections.abc import Mapping
from dataclasses import fields
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from pepcharge.chemistry.csd import I_COLUMNS
from pepcharge.extraction.ms1 import Ms1
from pepcharge.extraction.readings import Readings
from pepcharge.extraction.results import RunResult
from pepcharge.support.files import StrPath, atomic, write_json, write_table
from pepcharge.support.log import log, log_kept

Step = TypeVar("Step")


def write_step(step: Any, path: StrPath) -> None:
    """Store a dataclass of arrays and an `info` dict."""
    arrays = {f.name: getattr(step, f.name) for f in fields(step) if f.name != "info"}
    texts = {name: array.tolist() for name, array in arrays.items() if array.dtype == object}
    numbers = {name: array for name, array in arrays.items() if name not in texts}
    header = json.dumps({"info": step.info, "texts": texts}).encode()
    with atomic(path) as scratch, scratch.open("wb") as stream:
        np.savez(stream, header=np.frombuffer(header, np.uint8), **numbers)


def read_step(kind: type[Step], path: StrPath) -> Step:
    with np.load(path) as archive:
        content: dict[str, Any] = dict(archive)
    header = json.loads(content.pop("header").tobytes())
    content |= {name: np.array(texts, dtype=object) for name, texts in header["texts"].items()}
    return kind(**content, info=header["info"])  # type: ignore[call-arg]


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
    write_json(result.summary, paths["summary"])
    write_table(result.csd, paths["csd"])


def output_paths(folder: StrPath) -> dict[str, Path]:
    names = ("scans.parquet", "left_out.tsv", "summary.json", "csd.tsv")
    return {name.partition(".")[0]: Path(folder, name) for name in names}
