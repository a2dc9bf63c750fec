from pepcharge.support.jobs import current_job
from pepcharge.archives.locations import local_file
from pepcharge.readers.identifications import store
from pepcharge.search.records import RECORD
from pepcharge.support.files import read_json

with current_job(globals()) as job:
    path, source = local_file(job.input.files[0])
    common = (job.settings.identifications, job.recipe, job.output.rows)
    if (path / RECORD).exists():
        store.store_searched_rows(path / f"{job.params.run}.tsv", read_json(path / RECORD), *common)
    elif source["origin"] == str(path):
        store.store_rows(path, source, *common)
    else:
        store.store_shared_rows(path, source, *common)
