"""Rule compare_runs: every pair of runs is compared, before and after batch correction."""

import math

from pepcharge.analysis.excess import excess_charging
from pepcharge.analysis.run_errors import run_errors
from pepcharge.analysis.storage import read_study_table
from pepcharge.support.jobs import current_job, settings_of
from pepcharge.support.log import log_kept
from pepcharge.support.tables import write_table

with current_job(globals()) as job:
    settings = settings_of(job).analysis
    csds = read_study_table(job.input.csds)
    runs = read_study_table(job.input.runs)

    errors = run_errors(csds, list(runs["run"]), settings.min_common_peptides, job.threads)
    pairs = math.comb(len(runs), 2)
    left_out = {"too few common peptides, or unlike kinds": pairs - len(errors)}
    log_kept("pairs of runs", pairs, left_out)
    write_table(errors, job.output.run_errors, digits=6)
    write_table(excess_charging(csds, runs), job.output.excess_charging, digits=6)
