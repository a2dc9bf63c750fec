from threadpoolctl import threadpool_limits

import pepcharge.analysis.logistic  # noqa: F401  once, before the fork, and under the limit on threads
from pepcharge.support.jobs import current_job
from pepcharge.analysis.basicity import regress_regions
from pepcharge.analysis.storage import read_study_table, stack
from pepcharge.support.files import write_parquet, write_table
from pepcharge.support.threads import forked_map

# The matrices are small, and BLAS on more threads would round differently.
with current_job(globals()) as job, threadpool_limits(1):
    csds = read_study_table(job.input.csds)
    rows = csds.groupby("run").indices
    tasks = [(run, csds.iloc[rows.get(run, [])], job.settings.analysis) for run in job.params.runs]
    coefficients, regions = zip(*forked_map(regress_regions, tasks, job.threads), strict=True)
    write_parquet(stack(coefficients), job.output.coefficients)
    write_table(stack(regions), job.output.regions)
