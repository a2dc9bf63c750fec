from pathlib import Path

from pepcharge.files import read_json
from pepcharge.jobs import current_job
from pepcharge.rrf.outputs import write_figures

with current_job(globals()) as job:
    write_figures(read_json(job.input.summary), Path(job.input.summary).parent)
