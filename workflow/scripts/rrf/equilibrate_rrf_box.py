from pepcharge.support.jobs import current_job
from pepcharge.companions.rrf.dynamics.stages import run_stage

with current_job(globals()) as job:
    inputs, outputs = dict(job.input.items()), dict(job.output.items())
    run_stage(inputs, outputs, job.params.mdp, job.params.gmx, job.threads)
