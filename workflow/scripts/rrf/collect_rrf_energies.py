"""Join the simulated and the given energy series into one table, and compute their terms."""

from pepcharge.companions.rrf.energies import combine, read_energies, read_simulation
from pepcharge.support.jobs import current_job
from pepcharge.support.tables import write_table

with current_job(globals()) as job:
    parts = []
    force_fields = []
    for path, labels in zip(job.input.simulated, job.params.simulated_labels, strict=True):
        parts.append(read_simulation(path, labels["code"], labels["system"], labels["replicate"]))
        force_fields.append(job.params.simulated_force_field)
    if job.input.given:
        given = read_energies(job.input.given, job.params.force_field, job.params.gmx)
        parts.append(given.series)
        force_fields.append(given.force_field)

    energies = combine(parts, force_fields, "the given and the simulated energies")
    write_table(energies.labelled(), job.output.energies)
    write_table(energies.describe(), job.output.descriptors)
