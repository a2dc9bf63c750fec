from pathlib import Path

from pepcharge.support.jobs import current_job
from pepcharge.companions.ccs.settings import Settings
from pepcharge.companions.ccs.steps.train import train

with current_job(globals()) as job:
    tables, settings = [*map(Path, job.input.tables)], Settings(**job.params.settings)
    train(
        "charge",
        tables,
        Path(job.output.model),
        settings,
        fixed=job.params.fixed,
        q_value=job.params.q_value,
    )
