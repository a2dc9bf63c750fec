import sys

from pepcharge.archives.listing import read_listing
from pepcharge.archives.locations import job_settings
from pepcharge.archives.preflight import preflight
from pepcharge.jobs import current_job

with current_job(globals()) as job:
    deposits = {accession: read_listing(path) for accession, path in job.input.items()}
    totals = preflight(job.params.wanted, deposits, job_settings(job))
    print(totals)
    print(totals, file=sys.__stdout__)
