from pepcharge.support.jobs import current_job
from pepcharge.analysis.excess import excess_charging
from pepcharge.analysis.run_errors import run_errors
from pepcharge.analysis.storage import read_study_table
from pepcharge.support.files import write_table
from pepcharge.support.log import log_kept

with current_job(globals()) as job:
    csds, runs = read_study_table(job.input.csds), read_study_table(job.input.runs)
    errors = run_errors(
        csds, list(runs["run"]), job.settings.analysis.min_common_peptides, job.threads
    )
    pairs = len(runs) * (len(runs) - 1) // 2
    log_kept(
        "pairs of runs", pairs, {"too few common peptides, or unlike kinds": pairs - len(errors)}
    )
    write_table(errors, job.output.run_errors, digits=6)
    write_table(excess_charging(csds, runs), job.output.excess_charging, digits=6)
