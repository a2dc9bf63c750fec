from pathlib import Path

from pepcharge.jobs import current_job
from pepcharge.msn.outputs import draw_evaluation

with current_job(globals()) as job:
    draw_evaluation(Path(job.input.curves).parent)
