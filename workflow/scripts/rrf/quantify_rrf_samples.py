"""Turn the peak areas of samples into concentrations, by the predicted response factors."""

from pepcharge.companions.rrf.concentrations import concentrations
from pepcharge.companions.rrf.inputs import read_samples
from pepcharge.support.jobs import current_job
from pepcharge.support.tables import read_result, write_table

with current_job(globals()) as job:
    predictions = read_result(job.input.predictions, text=("code", "warning"))
    areas_path = job.input.areas[0]
    table = concentrations(predictions, read_samples(areas_path), source=areas_path)
    write_table(table, job.output.concentrations)
