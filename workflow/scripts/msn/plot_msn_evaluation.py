from pathlib import Path

from pepcharge.support.jobs import current_job
from pepcharge.companions.msn.outputs import draw_evaluation

with current_job(globals()) as job:
    draw_evaluation(Path(job.input.curves).parent)
