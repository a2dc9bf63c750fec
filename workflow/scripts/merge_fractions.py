from pepcharge.analysis.dataset import describe_run, merge_fractions
from pepcharge.analysis.storage import read_study_table
from pepcharge.files import read_json, write_json, write_parquet
from pepcharge.jobs import current_job

with current_job(globals()) as job:
    csds = merge_fractions(list(map(read_study_table, job.input.csds)))
    summaries = list(map(read_json, job.input.summaries))
    write_parquet(csds, job.output.csds)
    write_json(describe_run(job.params.description, summaries, len(csds)), job.output.description)
