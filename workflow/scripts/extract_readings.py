import numpy as np

from pepcharge.support.jobs import current_job
from pepcharge.extraction import methods
from pepcharge.extraction.conversion.ms1 import read_store
from pepcharge.extraction.readings.types import MobilityPeaks
from pepcharge.extraction.results.storage import write_scans
from pepcharge.extraction.step_files import read_step, write_step
from pepcharge.extraction.targets.types import Targets
from pepcharge.support.log import log_kept
from pepcharge.support.stamps import stamped

with current_job(globals()) as job:
    ms1, targets = read_store(job.input.ms1), read_step(job.input.targets, Targets)
    calibration = read_step(job.input.calibration, *methods.CALIBRATIONS)
    peaks, earlier = None, [calibration.info["steps"]]
    if job.input.mobility and methods.uses_mobility(ms1, job.settings):
        peaks = read_step(job.input.mobility[0], MobilityPeaks)
        earlier.append(peaks.info["steps"])
    readings = methods.read_scans(ms1, targets, calibration, job.settings, job.threads, peaks)
    readings.info["steps"] = stamped(job.recipe, *earlier)
    log_kept("readings", readings.intensity.size, {"ambiguous": np.isnan(readings.intensity).sum()})
    write_step(readings, job.output.readings)
    write_scans(ms1, targets.peptide, readings, job.output.scans)
