from pepcharge.support.jobs import current_job
from pepcharge.extraction.conversion.ms1 import read_store
from pepcharge.extraction.step_files import write_step
from pepcharge.extraction.targets.identified import identified
from pepcharge.extraction.targets.selection import select_targets
from pepcharge.readers.identifications.store import stored_rows
from pepcharge.readers.run_names import pick_run
from pepcharge.support.stamps import stamped

with current_job(globals()) as job:
    name, ms1 = job.params.raw_file, read_store(job.input.ms1)
    rows = stored_rows(job.input.rows, lambda runs, source: pick_run(runs, name, source))
    searched = rows.attrs["format"] == "built-in search"
    source = f"the search of {job.wildcards.run}" if searched else rows.attrs["origin"]
    targets = select_targets(identified(rows), ms1, job.settings.windows, name, source, job.threads)
    targets.info["steps"] = stamped(
        job.recipe, ms1.info["steps"], rows.attrs["steps"], raw_file=name
    )
    write_step(targets, job.output.targets)
