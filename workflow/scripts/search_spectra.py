from pathlib import Path

from pepcharge.support.jobs import current_job
from pepcharge.search.batch import search_batch
from pepcharge.search.records import RECORD, Database, forget_superseded
from pepcharge.support.files import atomic, write_json
from pepcharge.support.stamps import stamped

with current_job(globals()) as job:
    database, keys = Database(**job.params.database), job.params.run_keys
    spectra = dict(zip(keys, job.input.spectra, strict=True))
    with atomic(job.output.folder) as folder:
        record = search_batch(spectra, database, job.settings.search, folder, job.threads)
        fasta = {key: record[key] for key in ("origin", "sha256")}
        steps = stamped(job.recipe, **database._asdict() | {"fasta": fasta})
        made_from = {"keys": keys, "spectra": job.params.spectra, "steps": steps}
        write_json(record | made_from, folder / RECORD)
    forget_superseded(Path(job.output.folder))
