from pathlib import Path

from pepcharge.jobs import current_job
from pepcharge.msn.outputs import draw_analysis

with current_job(globals()) as job:
    draw_analysis(Path(job.input.summary).parent)
