from pepcharge.analysis.dataset import dataset_table, run_table
from pepcharge.analysis.storage import read_study_table, stack
from pepcharge.files import read_json, write_parquet, write_table
from pepcharge.jobs import current_job

with current_job(globals()) as job:
    runs = run_table(list(map(read_json, job.input.descriptions)))
    paths = dict(zip(job.params.order, job.input.csds, strict=True))
    csds = stack(read_study_table(paths[run]).assign(run=run) for run in runs["run"])
    csds = csds[["run", *csds.columns.drop("run")]]
    write_parquet(csds, job.output.csds)
    write_table(csds, job.output.csds_text, digits=7)
    write_table(runs, job.output.runs)
    write_table(dataset_table(csds, runs), job.output.dataset)
