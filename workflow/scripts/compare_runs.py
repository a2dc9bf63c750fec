from pepcharge.analysis.errors import run_errors
from pepcharge.analysis.storage import read_study_table
from pepcharge.files import write_table
from pepcharge.jobs import current_job

with current_job(globals()) as job:
    csds, runs = read_study_table(job.input.csds), read_study_table(job.input.runs)
    errors = run_errors(csds, list(runs["run"]), job.params.min_common, job.threads)
    write_table(errors, job.output.run_errors, digits=6)
