"""Rule collect_csds: the runs' CSDs are gathered, and each sample's fractions are merged."""

from pepcharge.analysis.dataset import (
    concat_tables,
    dataset_table,
    describe_run,
    merge_fractions,
    run_table,
)
from pepcharge.analysis.storage import read_study_table
from pepcharge.support.files import read_json
from pepcharge.support.jobs import current_job
from pepcharge.support.log import log
from pepcharge.support.tables import write_parquet, write_table

with current_job(globals()) as job:
    csd_paths = dict(zip(job.params.runs, job.input.csds, strict=True))
    summary_paths = dict(zip(job.params.runs, job.input.summaries, strict=True))

    csds_by_run = {}
    descriptions = []
    for name, merged in job.params.merged.items():
        members = merged["members"]
        summaries = [read_json(summary_paths[member]) for member in members]
        csds = merge_fractions([read_study_table(csd_paths[member]) for member in members])
        csds["method"] = summaries[0]["method"]
        csds.insert(0, "run", name)
        csds_by_run[name] = csds
        descriptions.append(describe_run(merged["description"], summaries, len(csds)))
        log.info(f"Kept {len(csds)} CSDs of {name}, from {', '.join(members)}.")

    runs = run_table(descriptions)
    all_csds = concat_tables([csds_by_run[name] for name in runs["run"]])
    write_parquet(all_csds, job.output.csds)
    write_table(all_csds, job.output.csds_text, digits=7)
    write_table(runs, job.output.runs)
    write_table(dataset_table(all_csds, runs), job.output.dataset)
