"""Draw the best paths on a 2D spectrum, and a fragmentation tree for each molecular ion."""

from pathlib import Path

from pepcharge.companions.msn.drawing import draw_analysis
from pepcharge.support.jobs import current_job

with current_job(globals()) as job:
    draw_analysis(folder=Path(job.input.summary).parent)
