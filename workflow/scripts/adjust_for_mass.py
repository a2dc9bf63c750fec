"""Rule adjust_for_mass: the regressions' coefficients are freed of their trend in residue mass."""

from pepcharge.analysis.mass_adjustment import adjust_for_mass
from pepcharge.analysis.storage import read_study_table
from pepcharge.support.jobs import current_job, settings_of
from pepcharge.support.log import log
from pepcharge.support.tables import write_table

with current_job(globals()) as job:
    settings = settings_of(job).analysis
    coefficients = read_study_table(job.input.coefficients)

    basicity = adjust_for_mass(coefficients, settings.huber_delta)
    log.info(f"Adjusted {basicity['mass_adjusted'].count()} coefficients of non-basic residues.")
    write_table(basicity, job.output.basicity, digits=7)
