"""Rule read_identifications: search results become one table of identifications, for all runs."""

from pathlib import Path

from pepcharge.archives.locations import IDENTIFICATIONS, local_file
from pepcharge.readers.identifications import store
from pepcharge.search.records import RECORD
from pepcharge.support.files import checksums_digest, read_json
from pepcharge.support.jobs import current_job, recipe_of, settings_of

with current_job(globals()) as job:
    main_file, *tables_beside = job.input.files
    path, source = local_file(main_file)
    settings = settings_of(job).identifications

    if job.params.searched_run:  # the input is the folder of a batch of the built-in search
        matches = path / f"{job.params.searched_run}.tsv"
        record = read_json(path / RECORD)
        store.store_searched_rows(matches, record, settings, recipe_of(job), job.output.rows)
    elif path == Path(main_file):  # a local file
        known_by = {
            "identity": job.params.fingerprint,
            "tables_beside": checksums_digest(tables_beside),
        }
        recipe = recipe_of(job, local_files={IDENTIFICATIONS: known_by})
        store.store_rows(path, source, settings, recipe, job.output.rows)
    else:  # a download, which other runs may share
        store.store_shared_rows(path, source, settings, recipe_of(job), job.output.rows)
