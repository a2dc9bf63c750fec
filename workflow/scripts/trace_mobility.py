from pepcharge.support.jobs import current_job
from pepcharge.archives.locations import local_file
from pepcharge.extraction.calibration.adaptive import SmoothCalibration
from pepcharge.extraction.conversion.ms1 import read_store
from pepcharge.extraction.mobility.trace import no_peaks, trace_mobility
from pepcharge.extraction.step_files import read_step, write_step
from pepcharge.extraction.targets.types import Targets
from pepcharge.support.log import log
from pepcharge.support.stamps import stamped

with current_job(globals()) as job:
    ms1, targets = read_store(job.input.ms1), read_step(job.input.targets, Targets)
    calibration = read_step(job.input.calibration, SmoothCalibration)
    if ms1.info.get("mobility_range"):
        path, source = local_file(job.input.spectra)
        peaks = trace_mobility(path, ms1, targets, calibration, job.settings.mobility, job.threads)
    else:
        log.info("Kept nothing: the run has no ion mobility.")
        peaks, source = no_peaks(), {}
    peaks.info["key"] = job.recipe["key"]
    peaks.info["steps"] = stamped(job.recipe, calibration.info["steps"], spectra=source)
    write_step(peaks, job.output.mobility)
