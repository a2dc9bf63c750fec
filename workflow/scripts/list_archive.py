from pepcharge.support.jobs import current_job
from pepcharge.archives.listing import list_deposit, write_listing
from pepcharge.archives.settings import ArchiveSettings

with current_job(globals()) as job:
    write_listing(
        list_deposit(job.wildcards.accession, ArchiveSettings(**job.config["archives"])),
        job.output.listing,
    )
