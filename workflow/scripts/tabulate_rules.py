import pandas as pd

from pepcharge.analysis.storage import read_study_table
from pepcharge.files import write_table
from pepcharge.jobs import current_job

with current_job(globals()) as job:
    simulated = read_study_table(job.input.runs)["simulated"].any()
    write_table(pd.DataFrame(job.params.graph).assign(simulated=simulated), job.output.table)
