"""Find each residue's share of the predicted cross sections of a table."""

from pathlib import Path

from pepcharge.companions.ccs.steps.explain import explain
from pepcharge.support.jobs import current_job, settings_of

with current_job(globals()) as job:
    settings = settings_of(job)
    explain(
        table=Path(job.input.table[0]),
        folder=Path(job.output.attributions).parent,
        model_path=Path(job.input.model[0]) if job.input.model else None,
        samples=settings.samples,
        threads=job.threads,
    )
