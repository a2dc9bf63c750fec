"""Compute the analyte's energies with its partners in each saved frame, and stamp the result."""

from pathlib import Path

from pepcharge.companions.rrf.dynamics.protocol import SYSTEMS
from pepcharge.companions.rrf.dynamics.stages import Trajectory, write_interaction_energies
from pepcharge.support.files import write_text
from pepcharge.support.jobs import current_job

with current_job(globals()) as job:
    trajectory = Trajectory(
        frames=job.input.frames,
        structure=job.input.structure,
        topology=job.input.topology,
        groups=job.input.groups,
    )
    partners = SYSTEMS[job.wildcards.system]
    output = Path(job.output.energies)
    write_interaction_energies(trajectory, output, job.params.mdp, partners, job.params.gmx)
    write_text(job.params.stamp + output.read_text(encoding="utf-8"), output)
