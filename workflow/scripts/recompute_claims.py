from pepcharge.analysis.claims import claims_table
from pepcharge.analysis.storage import read_study
from pepcharge.files import write_table
from pepcharge.jobs import current_job

with current_job(globals()) as job:
    study = read_study(dict(job.input.items()), job.params.analysis)
    write_table(claims_table(study), job.output.claims)
