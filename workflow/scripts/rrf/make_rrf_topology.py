"""Make an analyte's structure and stamped topology, from the user's files or else from SMILES."""

from pepcharge.companions.rrf.dynamics.topology import molecule_from_files, molecule_from_smiles
from pepcharge.support.files import write_text
from pepcharge.support.jobs import current_job

with current_job(globals()) as job:
    if job.input.topology:
        molecule = molecule_from_files(job.input.structure, job.input.topology, job.params.gmx)
    else:
        molecule = molecule_from_smiles(
            smiles=job.params.molecule["smiles"],
            native_charge=job.params.molecule["native_charge"],
            source=job.params.molecule["source"],
            program=job.params.gmx,
        )
    write_text(molecule.structure, job.output.structure)
    write_text(job.params.stamp + molecule.topology, job.output.topology)
