from pathlib import Path

from pepcharge.support.jobs import current_job
from pepcharge.companions.msn.outputs import draw_analysis

with current_job(globals()) as job:
    draw_analysis(Path(job.input.summary).parent)
