from pathlib import Path

from pepcharge.companions.ccs.steps.measured import simulate
from pepcharge.support.jobs import current_job

with current_job(globals()) as job:
    simulate(Path(job.output.evidence).parent)
