"""Measure each standard's response factor from its calibration curve."""

from pepcharge.companions.rrf.inputs import read_areas
from pepcharge.companions.rrf.response import curve_warnings, response_factors
from pepcharge.support.jobs import current_job
from pepcharge.support.tables import write_table

with current_job(globals()) as job:
    areas = read_areas(job.input.areas[0])
    responses = response_factors(areas, job.params.min_r2)
    write_table(responses, job.output.responses)
    print("\n".join(curve_warnings(responses)))
