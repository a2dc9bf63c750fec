"""Train a model of cross sections on the aligned ions."""

from pathlib import Path

from pepcharge.companions.ccs.settings import TrainingSettings
from pepcharge.companions.ccs.steps.train import train
from pepcharge.support.jobs import current_job

with current_job(globals()) as job:
    train(
        target="ccs",
        tables=[Path(job.input.ccs)],
        output=Path(job.output.model),
        settings=TrainingSettings(**job.params.training),
        sizes=job.params.training_sizes,
    )
