from pepcharge.files import write_table
from pepcharge.jobs import current_job
from pepcharge.rrf.example import simulate_study

with current_job(globals()) as job:
    for name, table in vars(simulate_study()).items():
        write_table(table, job.output[name])
