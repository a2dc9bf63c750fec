"""Rule trace_mobility: the spectra are read again, for each ion's mobility peaks."""

from pepcharge.archives.locations import local_file
from pepcharge.extraction.calibration.step import CALIBRATION_CLASSES
from pepcharge.extraction.conversion.ms1 import read_store
from pepcharge.extraction.mobility.step import trace_mobility
from pepcharge.extraction.step_files import read_step, write_step
from pepcharge.extraction.targets.types import Targets
from pepcharge.readers.spectra import recognise_spectra
from pepcharge.support.jobs import current_job, recipe_of

with current_job(globals()) as job:
    path, source = local_file(job.input.spectra)
    spectra = recognise_spectra(path)
    ms1 = read_store(job.input.ms1)
    targets = read_step(job.input.targets, Targets)
    calibration = read_step(job.input.calibration, *CALIBRATION_CLASSES)

    peaks = trace_mobility(
        spectra, ms1, targets, calibration, recipe_of(job), job.threads, source=source
    )
    write_step(peaks, job.output.mobility)
