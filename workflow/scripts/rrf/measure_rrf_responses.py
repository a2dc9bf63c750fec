from pepcharge.support.jobs import current_job
from pepcharge.companions.rrf.inputs import read_areas
from pepcharge.companions.rrf.response import curve_warnings, response_factors
from pepcharge.support.files import write_table

with current_job(globals()) as job:
    table = response_factors(read_areas(job.input.areas[0]), job.params.min_r2)
    write_table(table, job.output.responses)
    print(*curve_warnings(table), sep="\n")
