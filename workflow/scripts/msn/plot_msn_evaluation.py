from pathlib import Path

from pepcharge.companions.msn.outputs import draw_evaluation
from pepcharge.support.jobs import current_job

with current_job(globals()) as job:
    draw_evaluation(Path(job.input.curves).parent)
