from pepcharge.analysis.basicity import regress_regions
from pepcharge.analysis.dataset import merge_fractions
from pepcharge.analysis.storage import read_study_table
from pepcharge.support.files import write_parquet
from pepcharge.support.jobs import current_job

with current_job(globals()) as job:
    csds = merge_fractions(list(map(read_study_table, job.input.csds)))
    coefficients, regions = regress_regions(job.wildcards.merged, csds, job.settings.analysis)
    write_parquet(coefficients, job.output.coefficients)
    write_parquet(regions, job.output.regions)
