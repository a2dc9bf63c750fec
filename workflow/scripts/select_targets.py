"""Rule select_targets: a run's identifications become the peptides to look for."""

from pepcharge.extraction.conversion.ms1 import read_store
from pepcharge.extraction.step_files import write_step
from pepcharge.extraction.targets.identified import identified
from pepcharge.extraction.targets.step import select_targets
from pepcharge.readers.identifications.store import stored_rows
from pepcharge.readers.run_names import pick_run
from pepcharge.support.jobs import current_job, recipe_of

with current_job(globals()) as job:
    raw_file = job.params.raw_file
    ms1 = read_store(job.input.ms1)
    rows = stored_rows(job.input.rows, lambda runs, source: pick_run(runs, raw_file, source))
    if rows.attrs["format"] == "built-in search":
        source = f"the search of {job.wildcards.run}"
    else:
        source = rows.attrs["origin"]

    targets = select_targets(
        ms1, identified(rows), recipe_of(job), job.threads, raw_file=raw_file, source=source
    )
    write_step(targets, job.output.targets)
