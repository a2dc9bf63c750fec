"""The three steps in which the published and the adaptive method differ."""

from typing import Any

from pepcharge.extraction.adaptive import aggregate as adaptive_aggregate
from pepcharge.extraction.adaptive import calibrate as adaptive_calibrate
from pepcharge.extraction.adaptive import match as adaptive_match
from pepcharge.extraction.ms1 import Ms1
from pepcharge.extraction.published import aggregate, calibrate, match
from pepcharge.extraction.readings import Estimates, Readings
from pepcharge.extraction.results import RunResult, run_result
from pepcharge.extraction.settings import RunSettings
from pepcharge.extraction.targets import Targets
from pepcharge.support.stamps import Stamps

CALIBRATION: dict[str, Any] = {
    "published": calibrate.Calibration,
    "adaptive": adaptive_calibrate.SmoothCalibration,
}
READINGS: dict[str, Any] = {"published": Readings, "adaptive": adaptive_match.GradedReadings}


def calibrate_run(ms1: Ms1, targets: Targets, settings: RunSettings, threads: int) -> Any:
    if settings.method == "adaptive":
        return adaptive_calibrate.calibrate(ms1.without_zeros(), targets, threads)
    return calibrate.calibrate(ms1, targets, settings.calibration, threads)


def read_scans(
    ms1: Ms1, targets: Targets, calibration: Any, settings: RunSettings, threads: int
) -> Readings:
    if settings.method == "adaptive":
        peaks = ms1.without_zeros()
        return adaptive_match.match(peaks, targets, calibration, settings.adaptive, threads)
    limit = settings.calibration.max_offset_mz
    return match.match(ms1, targets, calibration, settings.extraction, limit, threads)


def estimate(
    ms1: Ms1, targets: Targets, readings: Any, settings: RunSettings, threads: int
) -> Estimates:
    if settings.method == "adaptive":
        return adaptive_aggregate.aggregate(ms1, targets, readings, settings.adaptive, threads)
    return aggregate.aggregate(readings.bounds, readings.intensity)


def extract_targets(
    run: str,
    ms1: Ms1,
    targets: Targets,
    settings: RunSettings,
    threads: int,
    steps: Stamps | None = None,
) -> tuple[Readings, RunResult]:
    """All three, in memory."""
    calibration = calibrate_run(ms1, targets, settings, threads)
    readings = read_scans(ms1, targets, calibration, settings, threads)
    estimates = estimate(ms1, targets, readings, settings, threads)
    steps = steps or {"in memory": {"settings": settings.model_dump()}}
    return readings, run_result(run, ms1, targets, calibration, readings, estimates, steps)
