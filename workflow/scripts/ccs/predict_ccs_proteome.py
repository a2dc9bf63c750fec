from pathlib import Path

from pepcharge.support.jobs import current_job
from pepcharge.companions.ccs.steps.study_model import proteome

with current_job(globals()) as job:
    proteome(
        Path(job.input.fasta[0]),
        Path(job.output.table).parent,
        model_path=next(map(Path, job.input.model), None),
        charge_model_path=next(map(Path, job.input.charge_model), None),
        measured=next(map(Path, job.input.measured), None),
        threads=job.threads,
        **job.params.settings,
    )
