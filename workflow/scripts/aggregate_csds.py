from pepcharge.support.jobs import current_job
from pepcharge.extraction import methods
from pepcharge.extraction.conversion.ms1 import read_store
from pepcharge.extraction.results.run_result import run_result
from pepcharge.extraction.results.storage import write_result
from pepcharge.extraction.step_files import read_step
from pepcharge.extraction.targets.types import Targets
from pepcharge.support.stamps import stamped

with current_job(globals()) as job:
    ms1, targets = read_store(job.input.ms1), read_step(job.input.targets, Targets)
    calibration = read_step(job.input.calibration, *methods.CALIBRATIONS)
    readings = read_step(job.input.readings, *methods.READINGS)
    estimates = methods.estimate(ms1, targets, readings, job.settings, job.threads)
    steps = stamped(job.recipe, readings.info["steps"])
    result = run_result(
        job.wildcards.run,
        ms1,
        targets,
        calibration,
        readings,
        estimates,
        steps,
        job.params.defaults,
    )
    write_result(result, job.output)
