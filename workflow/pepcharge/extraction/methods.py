"""The three steps in which the published and the adaptive method differ."""

from typing import Any

from pepcharge.extraction import aggregate, calibrate, match
from pepcharge.extraction.aggregate import Estimates
from pepcharge.extraction.match import Readings
from pepcharge.extraction.ms1 import Ms1
from pepcharge.extraction.targets import Targets
from pepcharge.parameters import Parameters


def step_kinds(method: str) -> tuple[Any, Any]:
    """The classes of a method's calibration and readings."""
    return calibrate.Calibration, Readings


def calibrate_run(ms1: Ms1, targets: Targets, parameters: Parameters, threads: int) -> Any:
    return calibrate.calibrate(ms1, targets, parameters.calibration, threads)


def read_scans(
    ms1: Ms1, targets: Targets, calibration: Any, parameters: Parameters, threads: int
) -> Readings:
    limit = parameters.calibration.max_offset_mz
    return match.match(ms1, targets, calibration, parameters.extraction, limit, threads)


def estimate(
    ms1: Ms1, targets: Targets, readings: Any, parameters: Parameters, threads: int
) -> Estimates:
    return aggregate.aggregate(readings.bounds, readings.intensity)
