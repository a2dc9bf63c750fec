from pepcharge.support.jobs import current_job
from pepcharge.companions.rrf.concentrations import concentrations
from pepcharge.companions.rrf.inputs import read_samples
from pepcharge.support.files import read_result, write_table

with current_job(globals()) as job:
    predictions = read_result(job.input.predictions, text=("code", "warning"))
    path = job.input.areas[0]
    write_table(concentrations(predictions, read_samples(path), path), job.output.concentrations)
