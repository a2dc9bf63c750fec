"""Rule regress_regions: each merged run gets a logistic regression for each charging region."""

from threadpoolctl import threadpool_limits

from pepcharge.analysis.basicity import regress_regions
from pepcharge.analysis.dataset import concat_tables
from pepcharge.analysis.storage import read_study_table
from pepcharge.support.jobs import current_job, settings_of
from pepcharge.support.tables import write_parquet, write_table
from pepcharge.support.threads import forked_map

# The matrices are small, and BLAS on more threads would round differently.
with current_job(globals()) as job, threadpool_limits(1):
    settings = settings_of(job).analysis
    csds = read_study_table(job.input.csds)
    rows_by_run = csds.groupby("run").indices

    calls = [(run, csds.iloc[rows_by_run.get(run, [])], settings) for run in job.params.runs]
    fits = forked_map(regress_regions, calls, job.threads)
    coefficients, regions = zip(*fits, strict=True)
    write_parquet(concat_tables(coefficients), job.output.coefficients)
    write_table(concat_tables(regions), job.output.regions)
