"""Measure the partition's precision and recall on simulated mixtures."""

from pathlib import Path

from pepcharge.companions.msn.evaluation import evaluate
from pepcharge.companions.msn.outputs import write_tables
from pepcharge.support.jobs import current_job

with current_job(globals()) as job:
    tables = evaluate(job.params.samples, job.params.seed)
    write_tables(tables, folder=Path(job.output.curves).parent)
