from pathlib import Path

from pepcharge.ccs.steps.measured import simulate
from pepcharge.jobs import current_job

with current_job(globals()) as job:
    simulate(Path(job.output.evidence).parent)
