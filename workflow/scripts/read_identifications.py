from pepcharge.archives.locations import local_file
from pepcharge.jobs import current_job
from pepcharge.parameters import IdentificationParameters
from pepcharge.readers.identifications.store import store_rows, store_shared_rows

with current_job(globals()) as job:
    path, origin = local_file(job.input.file)
    parameters = IdentificationParameters(**job.params.identifications)
    if origin == job.input.file:
        store_rows(path, origin, parameters, job.output.rows)
    else:
        store_shared_rows(path, origin, parameters, job.params.code, job.output.rows)
