from pepcharge.analysis.basicity import adjust_for_mass
from pepcharge.analysis.storage import read_study_table, stack
from pepcharge.files import write_table
from pepcharge.jobs import current_job

with current_job(globals()) as job:
    coefficients = stack(map(read_study_table, job.input.coefficients))
    write_table(adjust_for_mass(coefficients, job.params.delta), job.output.basicity, digits=7)
    write_table(stack(map(read_study_table, job.input.regions)), job.output.regions)
