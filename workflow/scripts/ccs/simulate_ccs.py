"""Write a simulated timsTOF study."""

from pathlib import Path

from pepcharge.companions.ccs.steps.simulate import simulate
from pepcharge.support.jobs import current_job

with current_job(globals()) as job:
    simulate(folder=Path(job.output.evidence).parent)
