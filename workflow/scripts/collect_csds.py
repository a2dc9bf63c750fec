from pepcharge.support.jobs import current_job
from pepcharge.analysis.dataset import dataset_table, describe_run, merge_fractions, run_table
from pepcharge.analysis.storage import read_study_table, stack
from pepcharge.support.files import read_json, write_parquet, write_table
from pepcharge.support.log import log

with current_job(globals()) as job:
    merged, descriptions = {}, []
    for name, (members, description) in job.params.merged.items():
        folders = [f"results/runs/{run}" for run in members]
        merged[name] = merge_fractions(
            [read_study_table(f"{folder}/csd.tsv") for folder in folders]
        )
        summaries = [read_json(f"{folder}/summary.json") for folder in folders]
        merged[name]["method"] = summaries[0]["method"]
        descriptions.append(describe_run(description, summaries, len(merged[name])))
        log.info(f"Kept {len(merged[name])} CSDs of {name}, from {', '.join(members)}.")
    runs = run_table(descriptions)
    csds = stack(merged[run].assign(run=run) for run in runs["run"])
    csds = csds[["run", *csds.columns.drop("run")]]
    write_parquet(csds, job.output.csds)
    write_table(csds, job.output.csds_text, digits=7)
    write_table(runs, job.output.runs)
    write_table(dataset_table(csds, runs), job.output.dataset)
