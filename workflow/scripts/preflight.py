import sys
from pathlib import Path

from pepcharge.support.jobs import current_job
from pepcharge.archives.listing import whole_listing
from pepcharge.archives.preflight import preflight
from pepcharge.archives.settings import ArchiveSettings

with current_job(globals()) as job:
    settings = ArchiveSettings(**job.config["archives"])
    deposits = {Path(path).stem: whole_listing(path, settings) for path in job.input}
    totals = preflight(
        job.params.wanted, deposits, settings, job.params.local, job.params.own_environments
    )
    print(totals)
    print(totals, file=sys.__stdout__)
