from pepcharge.extraction import methods
from pepcharge.extraction.ms1 import read_store
from pepcharge.extraction.results import run_result
from pepcharge.extraction.storage import read_step, write_result
from pepcharge.extraction.targets import Targets
from pepcharge.jobs import current_job
from pepcharge.parameters import Parameters

with current_job(globals()) as job:
    parameters = Parameters.from_config(job.params.settings)
    ms1, targets = read_store(job.input.ms1), read_step(Targets, job.input.targets)
    calibration = read_step(methods.CALIBRATION[parameters.method], job.input.calibration)
    readings = read_step(methods.READINGS[parameters.method], job.input.readings)
    estimates = methods.estimate(ms1, targets, readings, parameters, job.threads)
    steps = calibration.info | readings.info
    result = run_result(
        job.wildcards.run, ms1, targets, readings.bounds, estimates, steps, parameters
    )
    write_result(result, dict(job.output.items()))
