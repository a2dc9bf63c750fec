"""Rule write_report: the study's tables and figures become one page, beside its provenance."""

from pathlib import Path

from pepcharge.analysis.storage import read_study_table
from pepcharge.figures.catalogue import FIGURES
from pepcharge.report.html import render_report
from pepcharge.report.provenance import provenance
from pepcharge.support.files import read_json, write_json, write_text
from pepcharge.support.jobs import current_job

TABLES = ("runs", "dataset", "run_errors", "regions", "fluctuations", "claims", "findings", "csds")

with current_job(globals()) as job:
    tables = {name: read_study_table(job.input[name]) for name in TABLES}
    summaries = [read_json(path) for path in job.input.summaries]
    figures = {}
    for number, name in enumerate(FIGURES):  # the rule lists its files in this order
        image = Path(job.input.images[number]).read_bytes()
        figures[name] = (image, read_study_table(job.input.figure_tables[number]))

    record = provenance(job.params.configuration, job.params.sheet, summaries, job.params.versions)
    write_json(record, job.output.provenance)
    page = render_report(tables, figures, summaries, record, job.params.not_available)
    write_text(page, job.output.html)
