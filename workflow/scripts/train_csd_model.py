"""Rule train_csd_model: the prediction of CSDs from sequence is trained on the study's runs."""

from threadpoolctl import threadpool_limits

from pepcharge.analysis.storage import read_study_table
from pepcharge.prediction.measured import MeasuredRun
from pepcharge.prediction.model import read_model, write_model
from pepcharge.prediction.training import train
from pepcharge.readers.run_names import MEMBER_SEPARATOR
from pepcharge.support.jobs import current_job, settings_of

# BLAS on more threads would round differently.
with current_job(globals()) as job, threadpool_limits(1):
    settings = settings_of(job).prediction
    csd_paths = dict(zip(job.params.runs, job.input.csds, strict=True))
    merged_runs = read_study_table(job.input.merged_runs)

    measured = {}
    for merged in merged_runs.itertuples():
        for run in merged.members.split(MEMBER_SEPARATOR):
            csds = read_study_table(csd_paths[run])
            measured[run] = MeasuredRun(merged.source, csds, merged.censored)

    start = read_model() if settings.from_shipped else None
    model = train([measured[run] for run in sorted(measured)], settings.epochs, start)
    model.info["simulated"] = bool(merged_runs["simulated"].any())
    write_model(model, job.output.model)
