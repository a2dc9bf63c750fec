from pepcharge.support.jobs import current_job
from pepcharge.simulation.study import write_row

with current_job(globals()) as job:
    write_row(job.params.row, job.output)
