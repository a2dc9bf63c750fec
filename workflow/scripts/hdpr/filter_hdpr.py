"""Keep the spectra of an MGF whose precursors look like peptides, and write the counts."""

from pepcharge.companions.hdpr.filtering import filter_mgf
from pepcharge.companions.hdpr.settings import configured_rule
from pepcharge.support.files import write_json
from pepcharge.support.jobs import current_job

with current_job(globals()) as job:
    params = job.params
    rule = configured_rule(params.tolerance, params.unit, params.denominator, job.input.fit)
    summary = filter_mgf(job.input.spectra, rule, job.output.kept)
    write_json(summary, job.output.summary)
