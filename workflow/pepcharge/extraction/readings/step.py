"""The step `extract_readings`."""

from pepcharge.extraction.calibration.adaptive import SmoothCalibration, fwhm
from pepcharge.extraction.calibration.step import Calibration
from pepcharge.extraction.conversion.ms1 import Ms1
from pepcharge.extraction.mobility.estimate import read_peaks
from pepcharge.extraction.readings import adaptive, published
from pepcharge.extraction.readings.types import MobilityPeaks, MobilityReadings, Readings
from pepcharge.extraction.targets.types import Targets
from pepcharge.support.stamps import Recipe, stamped

READINGS_CLASSES = (Readings, adaptive.GradedReadings, MobilityReadings)  # for `read_step`


def uses_mobility(ms1: Ms1, method: str) -> bool:
    """Say whether the readings come from traced mobility peaks, and not from the centroids."""
    return method == "adaptive" and bool(ms1.info.get("mobility_range"))


def extract_readings(
    ms1: Ms1,
    targets: Targets,
    calibration: Calibration,
    peaks: MobilityPeaks | None,
    recipe: Recipe,
    threads: int,
) -> Readings:
    """Read the intensity of each peptide's five charges in every scan of its window.

    `peaks` are those of `trace_mobility` for a run that `uses_mobility`, and None otherwise.
    """
    settings = recipe.settings
    earlier = [calibration.info["steps"]]
    readings: Readings
    if not isinstance(calibration, SmoothCalibration):  # the published method
        max_offset_mz = settings.calibration.max_offset_mz
        readings = published.match(
            ms1, targets, calibration, settings.extraction, max_offset_mz, threads
        )
    elif peaks is None:
        centroids = ms1.without_zeros()
        readings = adaptive.match(centroids, targets, calibration, settings.adaptive, threads)
    else:
        readings = read_peaks(ms1, targets, peaks, settings.adaptive)
        readings.info["fwhm"] = fwhm(calibration)
        earlier.append(peaks.info["steps"])
    readings.info["steps"] = stamped(recipe, *earlier)
    return readings
