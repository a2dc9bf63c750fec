"""Rule simulate_run: a row of the sheet becomes a simulated run's files."""

from pepcharge.simulation.study import write_row
from pepcharge.support.jobs import current_job

with current_job(globals()) as job:
    write_row(job.params.row, job.output)
