"""Rule import_extracted: a folder that Xu et al.'s program wrote becomes a run's results."""

from pepcharge.extraction.results.storage import write_rule_outputs
from pepcharge.extraction.without_spectra.imported import import_extracted
from pepcharge.support.jobs import current_job, recipe_of
from pepcharge.support.tables import write_parquet

with current_job(globals()) as job:
    recipe = recipe_of(job, local_files={"extracted": {"identity": job.params.fingerprint}})
    result, scans = import_extracted(job.wildcards.run, job.params.folder, recipe)
    write_parquet(scans, job.output.scans)
    write_rule_outputs(result, job.output)
