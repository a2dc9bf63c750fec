from pathlib import Path

from pepcharge.support.jobs import current_job
from pepcharge.companions.rrf.dynamics.protocol import SYSTEMS
from pepcharge.companions.rrf.dynamics.stages import interaction_energies
from pepcharge.support.files import write_text

with current_job(globals()) as job:
    inputs, partners = dict(job.input.items()), SYSTEMS[job.wildcards.system]
    interaction_energies(inputs, job.output.energies, job.params.mdp, partners, job.params.gmx)
    energies = Path(job.output.energies)
    write_text(job.params.stamp + energies.read_text(encoding="utf-8"), energies)
