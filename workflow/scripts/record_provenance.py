from pepcharge.files import read_json, write_json
from pepcharge.jobs import current_job
from pepcharge.report.provenance import provenance

with current_job(globals()) as job:
    summaries = list(map(read_json, job.input.summaries))
    record = provenance(job.params.settings, job.input.sheet, summaries, job.params.versions)
    write_json(record, job.output.provenance)
