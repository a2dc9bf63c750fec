"""Rule list_archive: the files of a PRIDE or MassIVE deposit are listed."""

from pepcharge.archives.listing import list_deposit, write_listing
from pepcharge.archives.settings import ArchiveSettings
from pepcharge.support.jobs import current_job

with current_job(globals()) as job:
    settings = ArchiveSettings(**job.config["archives"])
    listing = list_deposit(job.wildcards.accession, settings)
    write_listing(listing, job.output.listing)
