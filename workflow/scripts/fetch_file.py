from pepcharge.support.jobs import current_job
from pepcharge.archives.fetch import fetch
from pepcharge.archives.listing import whole_listing
from pepcharge.archives.settings import ArchiveSettings

with current_job(globals()) as job:
    settings = ArchiveSettings(**job.config["archives"])
    deposit = [entry for listing in job.input.listing for entry in whole_listing(listing, settings)]
    kind, location, run = job.params.wanted
    fetch(kind, location, run, deposit, job.output.folder, settings)
