from pathlib import Path

from pepcharge.support.jobs import current_job
from pepcharge.analysis.storage import read_study_table
from pepcharge.figures.catalogue import FIGURES
from pepcharge.report.html import render_report
from pepcharge.report.provenance import provenance
from pepcharge.support.files import read_json, write_json, write_text

with current_job(globals()) as job:
    names = (
        "runs",
        "dataset",
        "run_errors",
        "regions",
        "fluctuations",
        "claims",
        "findings",
        "csds",
    )
    tables = {name: read_study_table(job.input[name]) for name in names}
    figures = {
        name: (Path(image).read_bytes(), read_study_table(source))
        for name, image, source in zip(FIGURES, job.input.images, job.input.sources, strict=True)
    }
    summaries = list(map(read_json, job.input.summaries))
    record = provenance(job.params.configuration, job.params.sheet, summaries, job.params.versions)
    write_json(record, job.output.provenance)
    write_text(
        render_report(tables, figures, summaries, record, job.params.not_available), job.output.html
    )
