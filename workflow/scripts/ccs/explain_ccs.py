"""Find each residue's share of the predicted cross sections of a table."""

from pathlib import Path

from pepcharge.companions.ccs.steps.explain import explain
from pepcharge.support.jobs import current_job

with current_job(globals()) as job:
    explain(
        table=Path(job.input.table[0]),
        folder=Path(job.output.attributions).parent,
        model_path=Path(job.input.model[0]) if job.input.model else None,
        samples=job.params.samples,
        threads=job.threads,
    )
