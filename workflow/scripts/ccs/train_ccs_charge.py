"""Train a model of each peptide's most abundant charge."""

from pathlib import Path

from pepcharge.companions.ccs.settings import TrainingSettings
from pepcharge.companions.ccs.steps.train import train
from pepcharge.support.jobs import current_job

with current_job(globals()) as job:
    train(
        target="charge",
        tables=[Path(name) for name in job.input.tables],
        output=Path(job.output.model),
        settings=TrainingSettings(**job.params.training),
        fixed=job.params.fixed,
        q_value=job.params.q_value,
    )
