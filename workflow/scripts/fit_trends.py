from pepcharge.analysis.choices import representative_runs
from pepcharge.analysis.settings import AnalysisParameters
from pepcharge.analysis.storage import read_study_table
from pepcharge.analysis.trends import fit_trends
from pepcharge.files import write_table
from pepcharge.jobs import current_job

with current_job(globals()) as job:
    csds, runs = read_study_table(job.input.csds), read_study_table(job.input.runs)
    parameters = AnalysisParameters(**job.params.analysis)
    chosen = csds[csds["run"].isin(representative_runs(runs, parameters.representative_runs))]
    write_table(fit_trends(chosen, parameters), job.output.trends, digits=6)
