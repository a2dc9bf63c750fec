from pepcharge.support.jobs import current_job
from pepcharge.companions.hdpr.mgf import filter_mgf
from pepcharge.companions.hdpr.settings import configured_rule
from pepcharge.support.files import write_json

with current_job(globals()) as job:
    rule = configured_rule(job.params.settings, job.input.get("fit"))
    write_json(filter_mgf(job.input.spectra, rule, job.output.kept), job.output.summary)
