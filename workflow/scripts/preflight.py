import sys
from pathlib import Path

from pepcharge.archives.listing import read_listing
from pepcharge.archives.preflight import preflight
from pepcharge.archives.settings import ArchiveSettings
from pepcharge.support.jobs import current_job

with current_job(globals()) as job:
    deposits = {Path(path).stem: read_listing(path) for path in job.input}
    totals = preflight(job.params.wanted, deposits, ArchiveSettings(**job.config["archives"]))
    print(totals)
    print(totals, file=sys.__stdout__)
