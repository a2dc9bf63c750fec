"""Rules fetch_file and fetch_spectra: what a cell of the sheet names is downloaded to a folder."""

from pepcharge.archives.fetch import fetch
from pepcharge.archives.listing import whole_listing
from pepcharge.archives.settings import ArchiveSettings
from pepcharge.support.jobs import current_job

with current_job(globals()) as job:
    settings = ArchiveSettings(**job.config["archives"])
    deposit = []
    for listing in job.input.listing:  # a URL has none
        deposit += whole_listing(listing, settings)
    kind, location, run = job.params.wanted
    fetch(kind, location, run, deposit, job.output.folder, settings)
