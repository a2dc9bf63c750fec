from pepcharge.analysis.fluctuations import measure_fluctuations
from pepcharge.analysis.storage import read_scans_with_3plus, stack
from pepcharge.support.files import write_parquet
from pepcharge.support.jobs import current_job
from pepcharge.support.log import log

with current_job(globals()) as job:
    pairs, traces = [], []
    for run, path in zip(job.params.runs, job.input.scans, strict=True):
        found, shown = measure_fluctuations(read_scans_with_3plus(path), job.settings.analysis)
        log.info(f"Kept {len(found)} correlations of {run}: of peptides that share enough scans.")
        pairs.append(found.assign(run=run)[["run", *found]])
        traces.append(shown.assign(run=run)[["run", *shown]])
    write_parquet(stack(pairs), job.output.pairs)
    write_parquet(stack(traces), job.output.traces)
