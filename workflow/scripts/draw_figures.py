from pepcharge.support.jobs import current_job
from pepcharge.analysis.storage import read_study_table
from pepcharge.figures.catalogue import FIGURES
from pepcharge.figures.draw import draw_to_files
from pepcharge.support.threads import forked_map

with current_job(globals()) as job:
    tables, paths = (
        map(read_study_table, job.input),
        zip(job.output.pdfs, job.output.pngs, strict=True),
    )
    forked_map(draw_to_files, zip(FIGURES, tables, paths, strict=True), job.threads)
