"""Rule aggregate_csds: a run's readings become its CSDs and its summary."""

from pepcharge.extraction.aggregation.step import aggregate_csds
from pepcharge.extraction.calibration.step import CALIBRATION_CLASSES
from pepcharge.extraction.conversion.ms1 import read_store
from pepcharge.extraction.readings.step import READINGS_CLASSES
from pepcharge.extraction.results.storage import write_rule_outputs
from pepcharge.extraction.step_files import read_step
from pepcharge.extraction.targets.types import Targets
from pepcharge.support.jobs import current_job, recipe_of

with current_job(globals()) as job:
    ms1 = read_store(job.input.ms1)
    targets = read_step(job.input.targets, Targets)
    calibration = read_step(job.input.calibration, *CALIBRATION_CLASSES)
    readings = read_step(job.input.readings, *READINGS_CLASSES)

    result = aggregate_csds(
        job.wildcards.run, ms1, targets, calibration, readings, recipe_of(job), job.threads
    )
    write_rule_outputs(result, job.output)
