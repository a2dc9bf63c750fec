"""Align the runs of the evidence, and merge their cross sections."""

from pathlib import Path

from pepcharge.companions.ccs.steps.align import align
from pepcharge.support.jobs import current_job, settings_of

with current_job(globals()) as job:
    settings = settings_of(job)
    align(
        evidence=[Path(name) for name in job.input.evidence],
        folder=Path(job.output.ccs).parent,
        fixed=settings.fixed,
        min_shared=settings.min_shared,
        reference=settings.reference,
        q_value=settings.q_value,
    )
