"""Draw the partition's precision against its recall, beside the tables."""

from pathlib import Path

from pepcharge.companions.msn.drawing import draw_evaluation
from pepcharge.support.jobs import current_job

with current_job(globals()) as job:
    draw_evaluation(folder=Path(job.input.curves).parent)
