from pepcharge.support.jobs import current_job
from pepcharge.extraction.results.storage import write_result
from pepcharge.extraction.without_spectra.imported import import_extracted
from pepcharge.support.files import write_parquet

with current_job(globals()) as job:
    result, scans = import_extracted(job.wildcards.run, job.params.folder, job.recipe)
    write_parquet(scans, job.output.scans)
    write_result(result, job.output)
