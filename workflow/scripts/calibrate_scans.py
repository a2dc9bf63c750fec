from pepcharge.support.jobs import current_job
from pepcharge.extraction import methods
from pepcharge.extraction.conversion.ms1 import read_store
from pepcharge.extraction.step_files import read_step, write_step
from pepcharge.extraction.targets.types import Targets
from pepcharge.support.log import log_kept
from pepcharge.support.stamps import stamped

with current_job(globals()) as job:
    ms1, targets = read_store(job.input.ms1), read_step(job.input.targets, Targets)
    calibration = methods.calibrate_run(ms1, targets, job.settings, job.threads)
    calibration.info["steps"] = stamped(job.recipe, targets.info["steps"])
    log_kept("scans", len(ms1.rt), calibration.info["scans_left_out"])
    write_step(calibration, job.output.calibration)
