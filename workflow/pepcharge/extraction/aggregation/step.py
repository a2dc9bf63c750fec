"""The step `aggregate_csds`."""

from dataclasses import replace

from pepcharge.extraction.aggregation import adaptive, published
from pepcharge.extraction.aggregation.centroid_mobility import centroid_mobility
from pepcharge.extraction.calibration.step import Calibration
from pepcharge.extraction.conversion.ms1 import Ms1
from pepcharge.extraction.mobility.estimate import sum_peaks
from pepcharge.extraction.readings.adaptive import GradedReadings
from pepcharge.extraction.readings.types import Estimates, MobilityReadings, Readings
from pepcharge.extraction.results.run_result import RunResult, run_result
from pepcharge.extraction.settings import RunSettings
from pepcharge.extraction.targets.types import Targets
from pepcharge.support.stamps import Recipe, stamped


def aggregate_csds(
    run: str,
    ms1: Ms1,
    targets: Targets,
    calibration: Calibration,
    readings: Readings,
    recipe: Recipe,
    threads: int,
) -> RunResult:
    """Combine each peptide's readings into one CSD, and return the run's tables and summary."""
    estimates = estimate_intensities(ms1, targets, readings, recipe.settings, threads)
    steps = stamped(recipe, readings.info["steps"])
    defaults = RunSettings().model_dump()
    return run_result(run, ms1, targets, calibration, readings, estimates, steps, defaults)


def estimate_intensities(
    ms1: Ms1, targets: Targets, readings: Readings, settings: RunSettings, threads: int
) -> Estimates:
    """Estimate each peptide's total intensity at each charge, by the method that read the scans."""
    if isinstance(readings, MobilityReadings):
        return sum_peaks(readings)
    if isinstance(readings, GradedReadings):
        return adaptive.aggregate(ms1, targets, readings, settings.adaptive, threads)
    estimates = published.aggregate(readings.bounds, readings.intensity)
    if ms1.mobility is None:
        return estimates
    return replace(estimates, mobility=centroid_mobility(ms1, targets, readings))
