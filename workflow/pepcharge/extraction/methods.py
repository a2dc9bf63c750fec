"""The three steps in which the published and the adaptive method differ."""

from typing import Any

from pepcharge.extraction import aggregate, calibrate, match
from pepcharge.extraction.adaptive import aggregate as adaptive_aggregate
from pepcharge.extraction.adaptive import calibrate as adaptive_calibrate
from pepcharge.extraction.adaptive import match as adaptive_match
from pepcharge.extraction.ms1 import Ms1
from pepcharge.extraction.targets import Targets
from pepcharge.parameters import Parameters

CALIBRATION: dict[str, Any] = {
    "published": calibrate.Calibration,
    "adaptive": adaptive_calibrate.SmoothCalibration,
}
READINGS: dict[str, Any] = {"published": match.Readings, "adaptive": adaptive_match.GradedReadings}


def calibrate_run(ms1: Ms1, targets: Targets, parameters: Parameters, threads: int) -> Any:
    if parameters.method == "adaptive":
        return adaptive_calibrate.calibrate(ms1.without_zeros(), targets, threads)
    return calibrate.calibrate(ms1, targets, parameters.calibration, threads)


def read_scans(
    ms1: Ms1, targets: Targets, calibration: Any, parameters: Parameters, threads: int
) -> match.Readings:
    if parameters.method == "adaptive":
        peaks = ms1.without_zeros()
        return adaptive_match.match(peaks, targets, calibration, parameters.adaptive, threads)
    limit = parameters.calibration.max_offset_mz
    return match.match(ms1, targets, calibration, parameters.extraction, limit, threads)


def estimate(
    ms1: Ms1, targets: Targets, readings: Any, parameters: Parameters, threads: int
) -> aggregate.Estimates:
    if parameters.method == "adaptive":
        return adaptive_aggregate.aggregate(ms1, targets, readings, parameters.adaptive, threads)
    return aggregate.aggregate(readings.bounds, readings.intensity)
