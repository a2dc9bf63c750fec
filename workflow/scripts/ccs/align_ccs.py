"""Align the runs of the evidence, and merge their cross sections."""

from pathlib import Path

from pepcharge.companions.ccs.steps.align import align
from pepcharge.support.jobs import current_job

with current_job(globals()) as job:
    align(
        evidence=[Path(name) for name in job.input.evidence],
        folder=Path(job.output.ccs).parent,
        fixed=job.params.fixed,
        min_shared=job.params.min_shared,
        reference=job.params.reference,
        q_value=job.params.q_value,
    )
