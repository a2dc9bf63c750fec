from pathlib import Path

from pepcharge.companions.ccs.steps.measured import align
from pepcharge.support.jobs import current_job

with current_job(globals()) as job:
    align([*map(Path, job.input.evidence)], Path(job.output.ccs).parent, **job.params.settings)
