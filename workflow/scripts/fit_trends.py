"""Rule fit_trends: mean charge is fitted against mass, for the representative runs."""

from pepcharge.analysis.choices import representative_runs
from pepcharge.analysis.storage import read_study_table
from pepcharge.analysis.trends import fit_trends
from pepcharge.support.jobs import current_job, settings_of
from pepcharge.support.tables import write_table

with current_job(globals()) as job:
    settings = settings_of(job).analysis
    csds = read_study_table(job.input.csds)
    runs = read_study_table(job.input.runs)

    chosen = representative_runs(runs, settings.representative_runs)
    trends = fit_trends(csds[csds["run"].isin(chosen)], settings)
    write_table(trends, job.output.trends, digits=6)
