"""Relax the close contacts of a newly built box."""

from pepcharge.companions.rrf.dynamics.stages import StageInputs, StageOutputs, run_stage
from pepcharge.support.jobs import current_job

with current_job(globals()) as job:
    inputs = StageInputs(structure=job.input.structure, topology=job.input.topology)
    outputs = StageOutputs(structure=job.output.structure, record=job.output.record)
    run_stage(inputs, outputs, job.params.mdp, job.params.gmx, job.threads)
