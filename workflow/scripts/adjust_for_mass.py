from collections import Counter

from pepcharge.analysis.basicity import adjust_for_mass
from pepcharge.analysis.storage import read_study_table, stack
from pepcharge.support.files import write_table
from pepcharge.support.jobs import current_job
from pepcharge.support.log import log_kept

with current_job(globals()) as job:
    coefficients = stack(map(read_study_table, job.input.coefficients))
    regions = stack(map(read_study_table, job.input.regions))
    log_kept("regions", len(regions), Counter(regions.query("outcome != 'fitted'")["outcome"]))
    basicity = adjust_for_mass(coefficients, job.settings.analysis.huber_delta)
    write_table(basicity, job.output.basicity, digits=7)
    write_table(regions, job.output.regions)
