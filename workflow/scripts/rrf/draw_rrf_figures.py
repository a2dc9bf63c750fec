from pathlib import Path

from pepcharge.support.jobs import current_job
from pepcharge.companions.rrf.outputs import write_figures
from pepcharge.support.files import read_json

with current_job(globals()) as job:
    write_figures(read_json(job.input.summary), Path(job.input.summary).parent)
