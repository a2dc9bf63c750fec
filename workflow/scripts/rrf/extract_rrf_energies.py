from pepcharge.support.jobs import current_job
from pepcharge.companions.rrf.dynamics.protocol import SYSTEMS
from pepcharge.companions.rrf.dynamics.stages import interaction_energies

with current_job(globals()) as job:
    inputs, partners = dict(job.input.items()), SYSTEMS[job.wildcards.system]
    interaction_energies(inputs, job.output.energies, job.params.mdp, partners, job.params.gmx)
