"""Rule search_spectra: a batch of runs is searched, into a table for each and one record."""

from pathlib import Path

from pepcharge.archives.locations import FASTA, local_file
from pepcharge.search.batch import search_batch
from pepcharge.search.records import RECORD, Database, forget_superseded
from pepcharge.support.files import atomic, write_json
from pepcharge.support.fingerprint import digest
from pepcharge.support.jobs import current_job, recipe_of
from pepcharge.support.stamps import stamped

with current_job(globals()) as job:
    database = Database(**job.params.database)
    spectra_by_run = dict(zip(job.params.run_keys, job.input.spectra, strict=True))
    fasta, _source = local_file(database.fasta)
    is_local = fasta == Path(database.fasta)  # a download's input is the folder around it
    local_files = {FASTA: {"identity": job.params.fasta_fingerprint}} if is_local else None
    recipe = recipe_of(job, local_files)

    with atomic(job.output.folder) as folder:
        record = search_batch(spectra_by_run, database, recipe.settings.search, folder, job.threads)
        # By the rest of the record, a later study sees that these runs need no search.
        searched_with = database._asdict()
        searched_with[FASTA] = {"origin": record["origin"], "sha256": record["sha256"]}
        record["keys"] = job.params.run_keys
        record["spectra"] = {
            run: digest(fingerprint) for run, fingerprint in job.params.spectra_fingerprints.items()
        }
        record["steps"] = stamped(recipe, **searched_with)
        write_json(record, folder / RECORD)
    forget_superseded(Path(job.output.folder))
