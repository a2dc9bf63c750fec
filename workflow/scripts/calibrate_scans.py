from pepcharge.extraction import methods
from pepcharge.extraction.ms1 import read_store
from pepcharge.extraction.storage import read_step, write_step
from pepcharge.extraction.targets import Targets
from pepcharge.jobs import current_job
from pepcharge.parameters import Parameters

with current_job(globals()) as job:
    parameters = Parameters.from_config(job.params.settings)
    ms1, targets = read_store(job.input.ms1), read_step(Targets, job.input.targets)
    write_step(methods.calibrate_run(ms1, targets, parameters, job.threads), job.output.calibration)
