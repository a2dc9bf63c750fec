from pepcharge.analysis.basicity import regress_regions
from pepcharge.analysis.settings import AnalysisParameters
from pepcharge.analysis.storage import read_study_table
from pepcharge.files import write_parquet
from pepcharge.jobs import current_job

with current_job(globals()) as job:
    csds, parameters = read_study_table(job.input.csds), AnalysisParameters(**job.params.analysis)
    coefficients, regions = regress_regions(job.wildcards.merged, csds, parameters)
    write_parquet(coefficients, job.output.coefficients)
    write_parquet(regions, job.output.regions)
