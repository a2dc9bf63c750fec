"""Make the production run of an equilibrated box, and save its frames."""

from pepcharge.companions.rrf.dynamics.stages import StageInputs, StageOutputs, run_stage
from pepcharge.support.jobs import current_job

with current_job(globals()) as job:
    inputs = StageInputs(
        structure=job.input.structure, topology=job.input.topology, checkpoint=job.input.checkpoint
    )
    outputs = StageOutputs(
        structure=job.output.structure, record=job.output.record, frames=job.output.frames
    )
    run_stage(inputs, outputs, job.params.mdp, job.params.gmx, job.threads)
