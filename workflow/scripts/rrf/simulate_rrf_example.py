"""Write the tables of the made-up example study."""

from pepcharge.companions.rrf.example import simulate_study
from pepcharge.support.jobs import current_job
from pepcharge.support.tables import write_table

with current_job(globals()) as job:
    study = simulate_study()
    write_table(study.compounds, job.output.compounds)
    write_table(study.areas, job.output.areas)
    write_table(study.energies, job.output.energies)
    write_table(study.samples, job.output.samples)
    write_table(study.truth, job.output.truth)
