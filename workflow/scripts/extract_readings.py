import numpy as np

from pepcharge.extraction import methods
from pepcharge.extraction.ms1 import read_store
from pepcharge.extraction.storage import read_step, write_scans, write_step
from pepcharge.extraction.targets import Targets
from pepcharge.support.jobs import current_job
from pepcharge.support.log import log_kept
from pepcharge.support.stamps import stamped

with current_job(globals()) as job:
    ms1, targets = read_store(job.input.ms1), read_step(Targets, job.input.targets)
    calibration = read_step(methods.CALIBRATION[job.settings.method], job.input.calibration)
    readings = methods.read_scans(ms1, targets, calibration, job.settings, job.threads)
    readings.info["steps"] = stamped(job.recipe, calibration.info["steps"])
    log_kept("readings", readings.intensity.size, {"ambiguous": np.isnan(readings.intensity).sum()})
    write_step(readings, job.output.readings)
    write_scans(ms1, targets.peptide, readings, job.output.scans)
