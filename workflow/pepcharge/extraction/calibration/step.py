"""The step `calibrate_scans`."""

from pepcharge.extraction.calibration import adaptive, published
from pepcharge.extraction.conversion.ms1 import Ms1
from pepcharge.extraction.targets.types import Targets
from pepcharge.support.log import log_kept
from pepcharge.support.stamps import Recipe, stamped

Calibration = published.Calibration | adaptive.SmoothCalibration
CALIBRATION_CLASSES = (published.Calibration, adaptive.SmoothCalibration)  # for `read_step`


def calibrate_scans(ms1: Ms1, targets: Targets, recipe: Recipe, threads: int) -> Calibration:
    """Find each scan's m/z error and the run's peak width, from the ions that were identified."""
    settings = recipe.settings
    calibration: Calibration
    if settings.method == "adaptive":
        calibration = adaptive.calibrate(ms1.without_zeros(), targets, threads)
    else:
        calibration = published.calibrate(ms1, targets, settings.calibration, threads)
    log_kept("scans", len(ms1.rt), calibration.info["scans_left_out"])
    calibration.info["steps"] = stamped(recipe, targets.info.get("steps", {}))
    return calibration
