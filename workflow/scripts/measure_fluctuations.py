from pepcharge.analysis.fluctuations import measure_fluctuations
from pepcharge.analysis.settings import AnalysisParameters
from pepcharge.analysis.storage import read_scans_with_3plus, stack
from pepcharge.files import write_parquet
from pepcharge.jobs import current_job

with current_job(globals()) as job:
    parameters = AnalysisParameters(**job.params.analysis)
    results = {
        run: measure_fluctuations(read_scans_with_3plus(path), parameters)
        for run, path in zip(job.params.runs, job.input.scans, strict=True)
    }
    for part, path in enumerate((job.output.pairs, job.output.traces)):
        table = stack(tables[part].assign(run=run) for run, tables in results.items())
        write_parquet(table[["run", *table.columns.drop("run")]], path)
