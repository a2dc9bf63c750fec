"""All of a run's steps in one process."""

import tempfile
from pathlib import Path

import pandas as pd

from pepcharge.errors import InputError
from pepcharge.extraction import methods
from pepcharge.extraction.convert import convert
from pepcharge.extraction.match import Readings
from pepcharge.extraction.ms1 import Ms1
from pepcharge.extraction.results import RunResult, run_result
from pepcharge.extraction.storage import output_paths, write_result, write_scans
from pepcharge.extraction.targets import Targets, pick_run, select_targets
from pepcharge.files import StrPath, keep_inputs
from pepcharge.parallel import ordered_map
from pepcharge.parameters import Parameters
from pepcharge.quality import counted
from pepcharge.readers.identifications import read_identifications
from pepcharge.readers.spectra import checked_format


def extract_targets(
    run: str, ms1: Ms1, targets: Targets, parameters: Parameters, threads: int
) -> tuple[Readings, RunResult]:
    calibration = methods.calibrate_run(ms1, targets, parameters, threads)
    readings = methods.read_scans(ms1, targets, calibration, parameters, threads)
    estimates = methods.estimate(ms1, targets, readings, parameters, threads)
    steps = calibration.info | readings.info
    return readings, run_result(run, ms1, targets, readings.bounds, estimates, steps, parameters)


def extract_files(
    spectra: StrPath,
    identifications: StrPath,
    output: StrPath | None,
    run: str,
    parameters: Parameters,
    threads: int,
) -> RunResult:
    checked_format(spectra)
    if output is not None:
        keep_inputs([spectra, identifications], output_paths(output).values())
    rows = _usable_rows(identifications, run, parameters)
    ms1 = convert(spectra, parameters.centroiding, threads)
    targets = select_targets(rows, ms1, parameters.windows, run, identifications)
    readings, result = extract_targets(run, ms1, targets, parameters, threads)
    if output is not None:
        _write(Path(output), ms1, targets, readings, result, threads)
    return result


def _usable_rows(path: StrPath, run: str, parameters: Parameters) -> pd.DataFrame:
    rows = read_identifications(path, parameters.identifications)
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
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=folder, prefix=".") as scratch:
        paths = output_paths(scratch)
        writers = (
            lambda: write_scans(ms1, targets.peptide, readings, paths["scans"]),
            lambda: write_result(result, paths),
        )
        list(ordered_map(lambda write: write(), writers, threads))
        for name, target in output_paths(folder).items():
            paths[name].replace(target)
