from pathlib import Path

from pepcharge.support.jobs import current_job
from pepcharge.companions.ccs.steps.measured import analyse

with current_job(globals()) as job:
    analyse(Path(job.input.ccs), Path(job.output.summary).parent, ppm=job.params.ppm)
