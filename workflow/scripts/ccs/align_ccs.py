from pathlib import Path

from pepcharge.support.jobs import current_job
from pepcharge.companions.ccs.steps.measured import align

with current_job(globals()) as job:
    align([*map(Path, job.input.evidence)], Path(job.output.ccs).parent, **job.params.settings)
