"""Rule measure_fluctuations: co-eluting peptides' charging is correlated from scan to scan."""

from typing import Any, NamedTuple

import pandas as pd

from pepcharge.analysis.dataset import concat_tables
from pepcharge.analysis.fluctuations import measure_fluctuations, summarise_runs
from pepcharge.analysis.storage import read_scans_with_3plus, read_study_table
from pepcharge.support.jobs import current_job, settings_of
from pepcharge.support.log import log, log_kept
from pepcharge.support.tables import write_table
from pepcharge.support.threads import forked_map


class Measured(NamedTuple):
    pairs: pd.DataFrame
    traces: pd.DataFrame


def measure(run: str, scans_path: str, settings: Any) -> Measured:
    """Measure one run, and name it in the first column of both tables."""
    pairs, traces = measure_fluctuations(read_scans_with_3plus(scans_path), settings)
    log.info(f"Kept {len(pairs)} correlations of {run}, of peptides that share enough scans.")
    pairs.insert(0, "run", run)
    traces.insert(0, "run", run)
    return Measured(pairs, traces)


with current_job(globals()) as job:
    settings = settings_of(job).analysis
    scans_paths = dict(zip(job.params.runs, job.input.scans, strict=True))
    calls = []
    for members in job.params.members:  # in the order of the merged runs
        calls += [(run, scans_paths[run], settings) for run in members]

    measured = forked_map(measure, calls, job.threads)
    all_pairs = concat_tables([run.pairs for run in measured])
    all_traces = concat_tables([run.traces for run in measured])
    summary = summarise_runs(all_pairs, read_study_table(job.input.runs), settings.thin_run_pairs)
    log_kept("runs", len(summary), {"too few pairs": int((~summary["counts"]).sum())})
    write_table(summary, job.output.fluctuations, digits=6)
    write_table(all_pairs, job.output.pairs, digits=4)
    write_table(all_traces, job.output.traces, digits=7)
