from pathlib import Path

from pepcharge.companions.ccs.steps.study_model import explain
from pepcharge.support.jobs import current_job

with current_job(globals()) as job:
    model = next(map(Path, job.input.model), None)
    folder = Path(job.output.attributions).parent
    explain(
        Path(job.input.table[0]), folder, model, samples=job.params.samples, threads=job.threads
    )
