from pathlib import Path

from pepcharge.support.jobs import current_job
from pepcharge.companions.ccs.steps.predict import add_ccs

with current_job(globals()) as job:
    model = next(map(Path, job.input.model), None)
    add_ccs(Path(job.input.table[0]), Path(job.output.table), model, threads=job.threads)
