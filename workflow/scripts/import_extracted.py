from pepcharge.support.jobs import current_job
from pepcharge.extraction.imported import import_extracted
from pepcharge.extraction.storage import write_result
from pepcharge.support.files import write_parquet

with current_job(globals()) as job:
    result, scans = import_extracted(job.wildcards.run, job.params.folder, job.recipe)
    write_parquet(scans, job.output.scans)
    write_result(result, job.output)
