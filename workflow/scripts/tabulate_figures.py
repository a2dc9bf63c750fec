from pepcharge.analysis.figure_tables import figure_table
from pepcharge.analysis.storage import read_study
from pepcharge.files import write_table
from pepcharge.jobs import current_job

with current_job(globals()) as job:
    study = read_study(dict(job.input.items()), job.params.analysis)
    for name, path in job.output.items():
        write_table(figure_table(name.removeprefix("figure_"), study), path, digits=7)
