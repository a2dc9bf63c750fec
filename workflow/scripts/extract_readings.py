"""Rule extract_readings: each charge of each peptide is read in each scan."""

import numpy as np

from pepcharge.extraction.calibration.step import CALIBRATION_CLASSES
from pepcharge.extraction.conversion.ms1 import read_store
from pepcharge.extraction.readings.step import extract_readings, uses_mobility
from pepcharge.extraction.readings.types import MobilityPeaks
from pepcharge.extraction.results.storage import scans_table, write_scans
from pepcharge.extraction.step_files import read_step, write_step
from pepcharge.extraction.targets.types import Targets
from pepcharge.support.jobs import current_job, recipe_of
from pepcharge.support.log import log_kept

with current_job(globals()) as job:
    recipe = recipe_of(job)
    ms1 = read_store(job.input.ms1)
    targets = read_step(job.input.targets, Targets)
    calibration = read_step(job.input.calibration, *CALIBRATION_CLASSES)
    peaks = None
    if job.input.mobility and uses_mobility(ms1, recipe.settings.method):
        peaks = read_step(job.input.mobility, MobilityPeaks)

    readings = extract_readings(ms1, targets, calibration, peaks, recipe, job.threads)
    ambiguous = np.isnan(readings.intensity).sum()
    log_kept("readings", readings.intensity.size, {"ambiguous": ambiguous})
    write_step(readings, job.output.readings)
    write_scans(scans_table(ms1, targets.peptide, readings), job.output.scans)
