from pathlib import Path

from pepcharge.support.jobs import current_job
from pepcharge.companions.ccs.settings import Settings
from pepcharge.companions.ccs.steps.train import train

with current_job(globals()) as job:
    settings = Settings(**job.params.settings)
    train("ccs", [Path(job.input.ccs)], Path(job.output.model), settings, sizes=job.params.sizes)
