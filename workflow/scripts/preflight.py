"""Rule preflight: every download is looked up, and their total size is printed."""

import sys
from pathlib import Path

from pepcharge.archives.listing import whole_listing
from pepcharge.archives.preflight import preflight
from pepcharge.archives.settings import ArchiveSettings
from pepcharge.support.jobs import current_job

with current_job(globals()) as job:
    settings = ArchiveSettings(**job.config["archives"])
    deposits = {Path(path).stem: whole_listing(path, settings) for path in job.input.listings}
    totals = preflight(
        job.params.wanted, deposits, settings, job.params.local, job.params.own_environments
    )
    print(totals)  # to the log
    print(totals, file=sys.__stdout__)  # and to the terminal
