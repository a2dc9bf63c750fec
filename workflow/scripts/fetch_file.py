from pepcharge.archives.fetch import fetch
from pepcharge.archives.listing import read_listing
from pepcharge.archives.locations import job_settings
from pepcharge.jobs import current_job

with current_job(globals()) as job:
    deposit = [entry for listing in job.input for entry in read_listing(listing)]
    kind, location, run = job.params.wanted
    fetch(kind, location, run, deposit, job.output.folder, job_settings(job))
