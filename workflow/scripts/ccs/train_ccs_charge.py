"""Train a model of each peptide's most abundant charge."""

from pathlib import Path

from pepcharge.companions.ccs.settings import TrainingSettings
from pepcharge.companions.ccs.steps.train import train
from pepcharge.support.jobs import current_job, settings_of

with current_job(globals()) as job:
    settings = settings_of(job)
    train(
        target="charge",
        tables=[Path(name) for name in job.input.tables],
        output=Path(job.output.model),
        settings=TrainingSettings(**vars(settings.training)),
        fixed=settings.fixed,
        q_value=settings.q_value,
    )
