from pepcharge.support.jobs import current_job
from pepcharge.companions.rrf.example import simulate_study
from pepcharge.support.files import write_table

with current_job(globals()) as job:
    for name, table in vars(simulate_study()).items():
        write_table(table, job.output[name])
