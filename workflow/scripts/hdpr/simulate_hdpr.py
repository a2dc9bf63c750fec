"""Write a simulated proteome, run and search."""

from pathlib import Path

from pepcharge.companions.hdpr.simulate import write_example
from pepcharge.support.jobs import current_job

with current_job(globals()) as job:
    write_example(folder=Path(job.output.fasta).parent)
