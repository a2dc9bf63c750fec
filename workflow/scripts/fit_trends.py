from pepcharge.support.jobs import current_job
from pepcharge.analysis.choices import representative_runs
from pepcharge.analysis.storage import read_study_table
from pepcharge.analysis.trends import fit_trends
from pepcharge.support.files import write_table

with current_job(globals()) as job:
    csds, runs = read_study_table(job.input.csds), read_study_table(job.input.runs)
    chosen = representative_runs(runs, job.settings.analysis.representative_runs)
    trends = fit_trends(csds[csds["run"].isin(chosen)], job.settings.analysis)
    write_table(trends, job.output.trends, digits=6)
