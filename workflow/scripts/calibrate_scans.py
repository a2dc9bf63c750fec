"""Rule calibrate_scans: each scan's m/z error is measured."""

from pepcharge.extraction.calibration.step import calibrate_scans
from pepcharge.extraction.conversion.ms1 import read_store
from pepcharge.extraction.step_files import read_step, write_step
from pepcharge.extraction.targets.types import Targets
from pepcharge.support.jobs import current_job, recipe_of

with current_job(globals()) as job:
    ms1 = read_store(job.input.ms1)
    targets = read_step(job.input.targets, Targets)

    calibration = calibrate_scans(ms1, targets, recipe_of(job), job.threads)
    write_step(calibration, job.output.calibration)
