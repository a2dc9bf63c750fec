from pathlib import Path

from pepcharge.companions.rrf.outputs import write_figures
from pepcharge.support.files import read_json
from pepcharge.support.jobs import current_job

with current_job(globals()) as job:
    write_figures(read_json(job.input.summary), Path(job.input.summary).parent)
