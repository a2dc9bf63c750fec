"""A run's steps in order, in memory: first `find_targets`, and then `extract_targets`.

The workflow calls the same functions, one in each rule of `workflow/rules/extract.smk`, and passes
their products on as files.
"""

from concurrent.futures import Executor
from pathlib import Path
from typing import NamedTuple

from pepcharge.extraction.aggregation.step import aggregate_csds
from pepcharge.extraction.calibration.step import Calibration, calibrate_scans
from pepcharge.extraction.conversion.ms1 import Ms1
from pepcharge.extraction.conversion.step import convert_spectra
from pepcharge.extraction.mobility.step import trace_mobility
from pepcharge.extraction.readings.step import extract_readings, uses_mobility
from pepcharge.extraction.readings.types import Readings
from pepcharge.extraction.recipes import recipe_for
from pepcharge.extraction.results.run_result import RunResult
from pepcharge.extraction.settings import RunSettings
from pepcharge.extraction.targets.identified import identified
from pepcharge.extraction.targets.step import select_targets
from pepcharge.extraction.targets.types import Identified, Targets
from pepcharge.readers.formats import SpectraFile
from pepcharge.readers.identifications import read_identifications
from pepcharge.readers.run_names import pick_run
from pepcharge.support.errors import InputError
from pepcharge.support.files import StrPath
from pepcharge.support.log import counted
from pepcharge.support.stamps import stamped


class Extraction(NamedTuple):
    """What the steps have made of one run."""

    ms1: Ms1
    targets: Targets
    calibration: Calibration
    readings: Readings
    result: RunResult


def find_targets(
    run: str,
    spectra: SpectraFile,
    identifications: StrPath,
    settings: RunSettings,
    threads: int,
    worker: Executor,
) -> tuple[Ms1, Targets]:
    """Take a run from its two files through the steps that both methods share.

    `run` picks its rows, if the identifications are of several runs. The `worker` reads them while
    the spectra are converted, as a second job of the workflow would.
    """
    reading = worker.submit(read_identified_peptides, run, identifications, settings)
    if threads == 1:
        reading.result()  # the user has asked for one thing at a time

    def stop_if_refused() -> None:
        """Spare the user the rest of a long conversion if the identifications cannot be used."""
        if reading.done():
            reading.result()

    recipe = recipe_for("convert_spectra", settings)
    source = spectra.path.name
    ms1 = convert_spectra(spectra, recipe, threads, source=source, after_each_scan=stop_if_refused)
    peptides = reading.result()

    recipe = recipe_for("select_targets", settings)
    targets = select_targets(ms1, peptides, recipe, threads, raw_file=run, source=identifications)
    return ms1, targets


def extract_targets(
    run: str,
    ms1: Ms1,
    targets: Targets,
    settings: RunSettings,
    threads: int,
    spectra: SpectraFile | None = None,
) -> Extraction:
    """Take a run through the steps in which the two methods differ.

    Ion mobility is traced in the `spectra` themselves, so without them it is not used.
    """
    recipe = recipe_for("calibrate_scans", settings)
    calibration = calibrate_scans(ms1, targets, recipe, threads)

    peaks = None
    if spectra is not None and uses_mobility(ms1, settings.method):
        recipe = recipe_for("trace_mobility", settings)
        peaks = trace_mobility(spectra, ms1, targets, calibration, recipe, threads)

    recipe = recipe_for("extract_readings", settings)
    readings = extract_readings(ms1, targets, calibration, peaks, recipe, threads)

    recipe = recipe_for("aggregate_csds", settings)
    result = aggregate_csds(run, ms1, targets, calibration, readings, recipe, threads)

    return Extraction(ms1, targets, calibration, readings, result)


def read_identified_peptides(run: str, path: StrPath, settings: RunSettings) -> Identified:
    """Read one run's usable identifications from a file of search results."""
    rows = read_identifications(path, settings.identifications)
    name_in_file = pick_run(sorted(rows["run"].unique()), run, path)
    rows = rows[rows["run"] == name_in_file]
    if rows["left_out"].ne("").all():
        reasons = counted(rows["left_out"].value_counts().to_dict())
        cause = f"none of the run's rows can be used ({reasons})"
        raise InputError(path, cause, "Check the search.")
    recipe = recipe_for("read_identifications", settings)
    rows.attrs["steps"] = stamped(recipe, identifications=Path(path).name)
    return identified(rows)
