from pepcharge.analysis.fluctuations import summarise_runs
from pepcharge.analysis.storage import read_study_table, stack
from pepcharge.support.files import write_table
from pepcharge.support.jobs import current_job
from pepcharge.support.log import log_kept

with current_job(globals()) as job:
    pairs, traces = (
        stack(map(read_study_table, paths)) for paths in (job.input.pairs, job.input.traces)
    )
    summary = summarise_runs(
        pairs, read_study_table(job.input.runs), job.settings.analysis.thin_run_pairs
    )
    log_kept("runs", len(summary), {"too few pairs": int((~summary["counts"]).sum())})
    write_table(summary, job.output.fluctuations, digits=6)
    write_table(pairs, job.output.fluctuation_pairs, digits=4)
    write_table(traces, job.output.fluctuation_traces, digits=7)
