from pathlib import Path

from pepcharge.support.jobs import current_job
from pepcharge.companions.ccs.steps.measured import simulate

with current_job(globals()) as job:
    simulate(Path(job.output.evidence).parent)
