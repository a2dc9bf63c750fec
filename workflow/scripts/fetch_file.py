from pepcharge.archives.fetch import fetch
from pepcharge.archives.listing import read_listing
from pepcharge.archives.settings import ArchiveSettings
from pepcharge.support.jobs import current_job

with current_job(globals()) as job:
    deposit = [entry for listing in job.input.listing for entry in read_listing(listing)]
    kind, location, run = job.params.wanted
    fetch(
        kind, location, run, deposit, job.output.folder, ArchiveSettings(**job.config["archives"])
    )
