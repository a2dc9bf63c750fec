from typing import Any

import pandas as pd

from pepcharge.support.jobs import current_job
from pepcharge.analysis.fluctuations import measure_fluctuations, summarise_runs
from pepcharge.analysis.storage import read_scans_with_3plus, read_study_table, stack
from pepcharge.support.files import write_table
from pepcharge.support.log import log, log_kept
from pepcharge.support.threads import forked_map


def measure(run: str, settings: Any) -> list[pd.DataFrame]:
    tables = measure_fluctuations(
        read_scans_with_3plus(f"results/runs/{run}/scans.parquet"), settings
    )
    log.info(f"Kept {len(tables[0])} correlations of {run}, of peptides that share enough scans.")
    return [table.assign(run=run)[["run", *table]] for table in tables]


with current_job(globals()) as job:
    tasks = [(run, job.settings.analysis) for run in job.params.runs]
    pairs, traces = map(stack, zip(*forked_map(measure, tasks, job.threads), strict=True))
    summary = summarise_runs(
        pairs, read_study_table(job.input.runs), job.settings.analysis.thin_run_pairs
    )
    log_kept("runs", len(summary), {"too few pairs": int((~summary["counts"]).sum())})
    write_table(summary, job.output.fluctuations, digits=6)
    write_table(pairs, job.output.fluctuation_pairs, digits=4)
    write_table(traces, job.output.fluctuation_traces, digits=7)
