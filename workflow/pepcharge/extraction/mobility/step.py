"""The step `trace_mobility`."""

from typing import Any

from pepcharge.extraction.calibration.adaptive import SmoothCalibration
from pepcharge.extraction.calibration.step import Calibration
from pepcharge.extraction.conversion.ms1 import Ms1
from pepcharge.extraction.mobility import trace
from pepcharge.extraction.readings.types import MobilityPeaks
from pepcharge.extraction.targets.types import Targets
from pepcharge.readers.formats import SpectraFile
from pepcharge.support.log import log
from pepcharge.support.stamps import Recipe, stamped


def trace_mobility(
    spectra: SpectraFile,
    ms1: Ms1,
    targets: Targets,
    calibration: Calibration,
    recipe: Recipe,
    threads: int,
    *,
    source: dict[str, Any] | None = None,
) -> MobilityPeaks:
    """Find the mobility peaks of each peptide's ions, for the adaptive method.

    This reads the spectra again, since the MS1 scans hold centroids and not every detector event.
    A run without ion mobility has no peaks. `source` describes the file in the step's stamp.
    """
    assert isinstance(calibration, SmoothCalibration)
    if ms1.info.get("mobility_range"):
        settings = recipe.settings.mobility
        peaks = trace.trace_mobility(spectra, ms1, targets, calibration, settings, threads)
    else:
        log.info("Kept nothing: the run has no ion mobility.")
        peaks = trace.no_peaks()
    files_read = {} if source is None else {"spectra": source}
    peaks.info["steps"] = stamped(recipe, calibration.info["steps"], **files_read)
    return peaks
