from multiprocessing import get_context

from pepcharge.analysis.storage import read_study_table
from pepcharge.figures.catalogue import FIGURES
from pepcharge.figures.draw import draw_to_files
from pepcharge.support.jobs import current_job

with current_job(globals()) as job:
    tables, paths = (
        map(read_study_table, job.input),
        zip(job.output.pdfs, job.output.pngs, strict=True),
    )
    # Forked, so that matplotlib is imported once.
    with get_context("fork").Pool(job.threads) as pool:
        pool.starmap(draw_to_files, zip(FIGURES, tables, paths, strict=True), chunksize=1)
