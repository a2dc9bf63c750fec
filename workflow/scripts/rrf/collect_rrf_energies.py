from pepcharge.support.jobs import current_job
from pepcharge.companions.rrf.energies import combine, read_energies, read_simulation
from pepcharge.support.files import write_table

with current_job(globals()) as job:
    parts = [
        read_simulation(path, code, system, replicate)
        for (code, system, replicate, _), path in zip(
            job.params.simulations, job.input.simulated, strict=True
        )
    ]
    labels = [job.params.own_force_field] if parts else []
    if job.input.given:
        given = read_energies(job.input.given, job.params.force_field, job.params.gmx)
        parts.append(given.series)
        labels.append(given.force_field)
    energies = combine(parts, labels, "the given and the simulated energies")
    write_table(energies.labelled(), job.output.series)
    write_table(energies.describe(), job.output.descriptors)
