from pepcharge.companions.rrf.inputs import read_areas
from pepcharge.companions.rrf.response import response_factors
from pepcharge.support.files import write_table
from pepcharge.support.jobs import current_job

with current_job(globals()) as job:
    areas = read_areas(job.input.areas[0])
    write_table(response_factors(areas, job.params.min_r2), job.output.responses)
