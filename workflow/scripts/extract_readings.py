from pepcharge.extraction import methods
from pepcharge.extraction.ms1 import read_store
from pepcharge.extraction.storage import read_step, write_scans, write_step
from pepcharge.extraction.targets import Targets
from pepcharge.jobs import current_job
from pepcharge.parameters import Parameters

with current_job(globals()) as job:
    parameters = Parameters.from_config(job.params.settings)
    ms1, targets = read_store(job.input.ms1), read_step(Targets, job.input.targets)
    calibration = read_step(methods.CALIBRATION[parameters.method], job.input.calibration)
    readings = methods.read_scans(ms1, targets, calibration, parameters, job.threads)
    write_step(readings, job.output.readings)
    write_scans(ms1, targets.peptide, readings, job.output.scans)
