"""All of a run's steps in one process, from its files to its folder."""

from __future__ import annotations

import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import pyarrow as pa

from pepcharge.extraction.convert import convert
from pepcharge.extraction.methods import extract_targets, uses_mobility
from pepcharge.extraction.ms1 import Ms1
from pepcharge.extraction.readings import Readings
from pepcharge.extraction.settings import RunSettings
from pepcharge.extraction.storage import output_paths, write_result, write_scans
from pepcharge.extraction.targets import Targets
from pepcharge.readers.run_names import pick_run
from pepcharge.readers.spectra import checked_format
from pepcharge.study.steps import STEPS, declared
from pepcharge.support.errors import InputError
from pepcharge.support.files import StrPath, keep_inputs, write_text
from pepcharge.support.log import counted
from pepcharge.support.stamps import Stamps, stamped
from pepcharge.support.threads import ordered_map

if TYPE_CHECKING:
    import pandas as pd

    from pepcharge.extraction.results import RunResult


def extract_files(
    spectra: StrPath,
    identifications: StrPath,
    output: StrPath | None,
    run: str,
    settings: RunSettings,
    threads: int,
) -> RunResult:
    checked_format(spectra)
    if output is not None:
        keep_inputs([spectra, identifications], output_paths(output).values())
    ms1, rows = _read_both(spectra, identifications, run, settings, threads)
    from pepcharge.extraction.selection import select_targets

    targets = select_targets(rows, ms1, settings.windows, run, identifications, threads)
    del rows
    pa.system_memory_pool().release_unused()  # what decoding and parsing have left in the heap
    names = {"spectra": ms1.info["file"], "identifications": Path(identifications).name}
    skipped = "" if uses_mobility(ms1, settings) else "trace_mobility"
    steps = _stamps("aggregate_csds", settings, names | {"raw_file": run}, skipped)
    readings, result = extract_targets(run, ms1, targets, settings, threads, steps, spectra)
    if output is not None:
        ms1 = replace(ms1, mz=np.empty(0), intensity=np.empty(0))  # most of the memory
        _write(Path(output), ms1, targets, readings, result, threads)
    return result


def _read_both(
    spectra: StrPath, identifications: StrPath, run: str, settings: RunSettings, threads: int
) -> tuple[Ms1, pd.DataFrame]:
    """The identifications, and pandas for them, are read while the spectra are being decoded."""
    with ThreadPoolExecutor(1) as pool:
        reading = cache(lambda: pool.submit(_usable_rows, identifications, run, settings))

        def stop_if_refused() -> None:
            if reading().done() or threads == 1:
                reading().result()

        return convert(spectra, settings.centroiding, threads, stop_if_refused), reading().result()


def _stamps(step: str, settings: RunSettings, inputs: dict[str, str], skipped: str) -> Stamps:
    earlier = [
        _stamps(name, settings, inputs, skipped) for name in STEPS[step].after if name != skipped
    ]
    return stamped(declared(step, settings), *earlier, **{k: inputs[k] for k in STEPS[step].reads})


def _usable_rows(path: StrPath, run: str, settings: RunSettings) -> pd.DataFrame:
    from pepcharge.readers.identifications import read_identifications

    rows = read_identifications(path, settings.identifications)
    rows = rows[rows["run"] == pick_run(sorted(rows["run"].unique()), run, path)]
    if rows["left_out"].ne("").all():
        reasons = counted(rows["left_out"].value_counts().to_dict())
        raise InputError(
            path, f"none of the run's rows can be used ({reasons})", "Check the search."
        )
    return rows


def _write(
    folder: Path, ms1: Ms1, targets: Targets, readings: Readings, result: RunResult, threads: int
) -> None:
    """An earlier result in the folder stays whole until all of the new one is written."""
    from pepcharge.report.templates import render

    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=folder, prefix=".") as scratch:
        paths = output_paths(scratch)
        writers = (
            lambda: write_scans(ms1, targets.peptide, readings, paths["scans"]),
            lambda: write_result(result, paths),
            lambda: write_text(
                render("run.html.j2", run=result.summary, csd=result.csd), paths["report"]
            ),
        )
        list(ordered_map(lambda write: write(), writers, threads))
        for name, target in output_paths(folder).items():
            if paths[name].exists():
                paths[name].replace(target)
            else:
                target.unlink(missing_ok=True)
