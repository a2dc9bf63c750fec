from pepcharge.support.jobs import current_job
from pepcharge.companions.rrf.dynamics.topology import adopt, from_smiles
from pepcharge.support.files import write_text

with current_job(globals()) as job:
    if job.input:
        structure, topology = adopt(job.input.structure, job.input.topology, job.params.gmx)
    else:
        structure, topology = from_smiles(**job.params.molecule, program=job.params.gmx)
    write_text(structure, job.output.structure)
    write_text(job.params.stamp + topology, job.output.topology)
