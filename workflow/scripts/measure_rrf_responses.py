from pepcharge.files import write_table
from pepcharge.jobs import current_job
from pepcharge.rrf.inputs import read_areas
from pepcharge.rrf.response import response_factors

with current_job(globals()) as job:
    areas = read_areas(job.input.areas[0])
    write_table(response_factors(areas, job.params.min_r2), job.output.responses)
