from pepcharge.analysis.excess import excess_charging
from pepcharge.analysis.storage import read_study_table
from pepcharge.files import write_table
from pepcharge.jobs import current_job

with current_job(globals()) as job:
    csds, runs = read_study_table(job.input.csds), read_study_table(job.input.runs)
    write_table(excess_charging(csds, runs), job.output.excess_charging, digits=6)
