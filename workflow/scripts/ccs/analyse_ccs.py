"""Find the trends, uniqueness and sequence effects of the aligned cross sections."""

from pathlib import Path

from pepcharge.companions.ccs.steps.analyse import analyse
from pepcharge.support.jobs import current_job, settings_of

with current_job(globals()) as job:
    settings = settings_of(job)
    analyse(table=Path(job.input.ccs), folder=Path(job.output.summary).parent, ppm=settings.ppm)
