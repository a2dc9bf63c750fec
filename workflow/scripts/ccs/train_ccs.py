"""Train a model of cross sections on the aligned ions."""

from pathlib import Path

from pepcharge.companions.ccs.settings import TrainingSettings
from pepcharge.companions.ccs.steps.train import train
from pepcharge.support.jobs import current_job, settings_of

with current_job(globals()) as job:
    settings = settings_of(job)
    train(
        target="ccs",
        tables=[Path(job.input.ccs)],
        output=Path(job.output.model),
        settings=TrainingSettings(**vars(settings.training)),
        sizes=settings.training_sizes,
    )
