from pathlib import Path

from pepcharge.support.jobs import current_job
from pepcharge.companions.msn.evaluation import evaluate
from pepcharge.companions.msn.outputs import write_tables

with current_job(globals()) as job:
    write_tables(evaluate(job.params.samples, job.params.seed), Path(job.output.curves).parent)
