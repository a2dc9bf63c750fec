"""The three steps in which the published and the adaptive method differ.

What needs pandas is imported where it is used, so that the jobs that do not need it start sooner.
"""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Any

from pepcharge.extraction.aggregation import adaptive as adaptive_aggregate
from pepcharge.extraction.aggregation import published as aggregate
from pepcharge.extraction.aggregation.centroid_mobility import centroid_mobility
from pepcharge.extraction.calibration import adaptive as adaptive_calibrate
from pepcharge.extraction.calibration import published as calibrate
from pepcharge.extraction.conversion.ms1 import Ms1
from pepcharge.extraction.readings import adaptive as adaptive_match
from pepcharge.extraction.readings import published as match
from pepcharge.extraction.readings.types import Estimates, MobilityReadings, Readings
from pepcharge.extraction.targets.types import Targets
from pepcharge.support.files import StrPath

if TYPE_CHECKING:
    from pepcharge.extraction.readings.types import MobilityPeaks
    from pepcharge.extraction.results.run_result import RunResult
    from pepcharge.extraction.settings import RunSettings

CALIBRATIONS = (calibrate.Calibration, adaptive_calibrate.SmoothCalibration)
READINGS = (Readings, adaptive_match.GradedReadings, MobilityReadings)


def uses_mobility(ms1: Ms1, settings: RunSettings) -> bool:
    return settings.method == "adaptive" and bool(ms1.info.get("mobility_range"))


def calibrate_run(ms1: Ms1, targets: Targets, settings: RunSettings, threads: int) -> Any:
    if settings.method == "adaptive":
        return adaptive_calibrate.calibrate(ms1.without_zeros(), targets, threads)
    return calibrate.calibrate(ms1, targets, settings.calibration, threads)


def read_scans(
    ms1: Ms1,
    targets: Targets,
    calibration: Any,
    settings: RunSettings,
    threads: int,
    peaks: MobilityPeaks | None = None,
) -> Readings:
    """`peaks` are those of `trace_mobility`, for a run that `uses_mobility`."""
    if peaks is not None and uses_mobility(ms1, settings):
        from pepcharge.extraction.mobility.estimate import read_peaks

        readings = read_peaks(ms1, targets, peaks, settings.adaptive)
        readings.info["fwhm"] = adaptive_calibrate.fwhm(calibration)
        return readings
    if settings.method == "adaptive":
        return adaptive_match.match(
            ms1.without_zeros(), targets, calibration, settings.adaptive, threads
        )
    limit = settings.calibration.max_offset_mz
    return match.match(ms1, targets, calibration, settings.extraction, limit, threads)


def estimate(
    ms1: Ms1, targets: Targets, readings: Readings, settings: RunSettings, threads: int
) -> Estimates:
    if isinstance(readings, MobilityReadings):
        from pepcharge.extraction.mobility.estimate import sum_peaks

        return sum_peaks(readings)
    if isinstance(readings, adaptive_match.GradedReadings):
        return adaptive_aggregate.aggregate(ms1, targets, readings, settings.adaptive, threads)
    estimates = aggregate.aggregate(readings.bounds, readings.intensity)
    if ms1.mobility is None:
        return estimates
    return replace(estimates, mobility=centroid_mobility(ms1, targets, readings))


def measure(
    ms1: Ms1, targets: Targets, settings: RunSettings, threads: int, spectra: StrPath | None = None
) -> tuple[Any, Readings, Estimates]:
    """All three, in memory. With its `spectra`, a run's mobility is used too."""
    calibration, peaks = calibrate_run(ms1, targets, settings, threads), None
    if spectra and uses_mobility(ms1, settings):
        from pepcharge.extraction.mobility.trace import trace_mobility

        peaks = trace_mobility(spectra, ms1, targets, calibration, settings.mobility, threads)
    readings = read_scans(ms1, targets, calibration, settings, threads, peaks)
    return calibration, readings, estimate(ms1, targets, readings, settings, threads)


def extract_targets(
    run: str,
    ms1: Ms1,
    targets: Targets,
    settings: RunSettings,
    threads: int,
    spectra: StrPath | None = None,
) -> tuple[Readings, RunResult]:
    """`measure`, and its result, for a run that no step has stamped."""
    from pepcharge.extraction.results.run_result import run_result

    calibration, readings, estimates = measure(ms1, targets, settings, threads, spectra)
    step = "trace_mobility" if isinstance(readings, MobilityReadings) else "in memory"
    steps = {step: {"settings": settings.model_dump()}}
    return readings, run_result(
        run, ms1, targets, calibration, readings, estimates, steps, type(settings)().model_dump()
    )
