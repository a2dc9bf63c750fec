"""Draw the tables of the fit."""

from pathlib import Path

from pepcharge.companions.rrf.figures import write_figures
from pepcharge.support.files import read_json
from pepcharge.support.jobs import current_job

with current_job(globals()) as job:
    write_figures(read_json(job.input.summary), folder=Path(job.input.summary).parent)
