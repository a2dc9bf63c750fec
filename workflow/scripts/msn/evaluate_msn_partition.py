"""Measure the partition's precision and recall on simulated mixtures."""

from pathlib import Path

from pepcharge.support.jobs import current_job
from pepcharge.companions.msn.evaluation import evaluate
from pepcharge.companions.msn.outputs import write_tables

with current_job(globals()) as job:
    tables = evaluate(job.params.samples, job.params.seed)
    write_tables(tables, folder=Path(job.output.curves).parent)
