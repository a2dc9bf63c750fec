"""Rule draw_figures: each figure is drawn from its table."""

from pepcharge.analysis.storage import read_study_table
from pepcharge.figures.catalogue import FIGURES
from pepcharge.figures.draw import draw_to_files
from pepcharge.support.jobs import current_job
from pepcharge.support.threads import forked_map

with current_job(globals()) as job:
    calls = []
    for number, name in enumerate(FIGURES):  # the rule lists its files in this order
        table = read_study_table(job.input.figure_tables[number])
        paths = (job.output.pdfs[number], job.output.pngs[number])
        calls.append((name, table, paths))
    forked_map(draw_to_files, calls, job.threads)
