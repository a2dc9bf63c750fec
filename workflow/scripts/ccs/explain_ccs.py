from pathlib import Path

from pepcharge.support.jobs import current_job
from pepcharge.companions.ccs.steps.study_model import explain

with current_job(globals()) as job:
    model = next(map(Path, job.input.model), None)
    folder = Path(job.output.attributions).parent
    explain(
        Path(job.input.table[0]), folder, model, samples=job.params.samples, threads=job.threads
    )
