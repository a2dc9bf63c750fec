"""Add predicted cross sections to a table of peptides."""

from pathlib import Path

from pepcharge.companions.ccs.steps.predict import add_ccs
from pepcharge.support.jobs import current_job

with current_job(globals()) as job:
    add_ccs(
        source=Path(job.input.table[0]),
        output=Path(job.output.table),
        model_path=Path(job.input.model[0]) if job.input.model else None,
        threads=job.threads,
    )
