from pepcharge.files import write_json
from pepcharge.hdpr.mgf import filter_mgf
from pepcharge.hdpr.settings import configured_rule
from pepcharge.jobs import current_job

with current_job(globals()) as job:
    rule = configured_rule(job.params.settings, job.input.get("fit"))
    write_json(filter_mgf(job.input.spectra, rule, job.output.kept), job.output.summary)
