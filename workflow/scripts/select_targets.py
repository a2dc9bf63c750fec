from pathlib import Path

from pepcharge.extraction.ms1 import read_store
from pepcharge.extraction.storage import write_step
from pepcharge.extraction.targets import pick_run, select_targets
from pepcharge.jobs import current_job
from pepcharge.parameters import WindowParameters
from pepcharge.readers.identifications.store import searched_rows, stored_rows, stored_runs

with current_job(globals()) as job:
    name = job.params.raw_file
    if Path(job.input.rows).is_dir():
        rows = searched_rows(job.input.rows, job.wildcards.run, job.params.q_value)
        source = f"the search of {job.wildcards.run}"
    else:
        runs, source = stored_runs(job.input.rows)
        rows = stored_rows(job.input.rows, pick_run(runs, name, source))
    parameters = WindowParameters(**job.params.windows)
    write_step(
        select_targets(rows, read_store(job.input.ms1), parameters, name, source),
        job.output.targets,
    )
