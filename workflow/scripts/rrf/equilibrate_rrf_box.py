"""Equilibrate a box, at constant volume or at constant pressure."""

from pepcharge.companions.rrf.dynamics.stages import StageInputs, StageOutputs, run_stage
from pepcharge.support.jobs import current_job

with current_job(globals()) as job:
    inputs = StageInputs(
        structure=job.input.structure,
        topology=job.input.topology,
        checkpoint=job.input.checkpoint or None,  # the stage nvt has none
    )
    outputs = StageOutputs(
        structure=job.output.structure, record=job.output.record, checkpoint=job.output.checkpoint
    )
    run_stage(inputs, outputs, job.params.mdp, job.params.gmx, job.threads)
