from threadpoolctl import threadpool_limits

from pepcharge.support.jobs import current_job
from pepcharge.analysis.storage import read_study_table
from pepcharge.prediction.measured import MeasuredRun
from pepcharge.prediction.model import read_model, write_model
from pepcharge.prediction.training import train
from pepcharge.readers.run_names import MEMBER_SEPARATOR

with current_job(globals()) as job, threadpool_limits(1):
    runs, settings = read_study_table(job.input.runs), job.settings.prediction
    members = {
        name: merged
        for merged in runs.itertuples()
        for name in merged.members.split(MEMBER_SEPARATOR)
    }
    measured = [
        MeasuredRun(
            merged.source, read_study_table(f"results/runs/{name}/csd.tsv"), merged.censored
        )
        for name, merged in sorted(members.items())
    ]
    model = train(measured, settings.epochs, read_model() if settings.from_shipped else None)
    model.info["simulated"] = bool(runs["simulated"].any())
    write_model(model, job.output.model)
