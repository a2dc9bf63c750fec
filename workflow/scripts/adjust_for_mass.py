from pepcharge.support.jobs import current_job
from pepcharge.analysis.mass_adjustment import adjust_for_mass
from pepcharge.analysis.storage import read_study_table
from pepcharge.support.files import write_table
from pepcharge.support.log import log

with current_job(globals()) as job:
    coefficients = read_study_table(job.input.coefficients)
    basicity = adjust_for_mass(coefficients, job.settings.analysis.huber_delta)
    log.info(f"Adjusted {basicity['mass_adjusted'].count()} coefficients of non-basic residues.")
    write_table(basicity, job.output.basicity, digits=7)
