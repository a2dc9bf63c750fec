from pepcharge.archives.listing import list_deposit, write_listing
from pepcharge.archives.locations import job_settings
from pepcharge.jobs import current_job

with current_job(globals()) as job:
    write_listing(list_deposit(job.wildcards.accession, job_settings(job)), job.output.listing)
