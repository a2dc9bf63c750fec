from pathlib import Path

from pepcharge.companions.ccs.settings import Settings
from pepcharge.companions.ccs.steps.train import train
from pepcharge.support.jobs import current_job

with current_job(globals()) as job:
    settings = Settings(**job.params.settings)
    train("ccs", [Path(job.input.ccs)], Path(job.output.model), settings, sizes=job.params.sizes)
