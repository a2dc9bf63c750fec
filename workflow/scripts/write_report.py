from pathlib import Path

from pepcharge.analysis.storage import read_study_table
from pepcharge.figures.catalogue import FIGURES
from pepcharge.files import read_json, write_text
from pepcharge.jobs import current_job
from pepcharge.report.html import render_report

with current_job(globals()) as job:
    names = ("runs", "dataset", "run_errors", "regions", "fluctuations", "claims")
    tables = {name: read_study_table(job.input[name]) for name in names}
    figures = {
        name: (Path(image).read_bytes(), read_study_table(source).get("not_drawn", [""])[0])
        for name, image, source in zip(FIGURES, job.input.images, job.input.sources, strict=True)
    }
    summaries, provenance = (
        list(map(read_json, job.input.summaries)),
        read_json(job.input.provenance),
    )
    html = render_report(tables, figures, summaries, provenance, job.params.not_available)
    write_text(html, job.output.html)
