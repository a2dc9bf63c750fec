from pepcharge.analysis.storage import read_study_table
from pepcharge.figures.draw import draw
from pepcharge.figures.style import save_figure
from pepcharge.jobs import current_job

with current_job(globals()) as job:
    table = read_study_table(job.input.table)
    figure = draw(job.wildcards.figure, table)
    save_figure(figure, [job.output.pdf, job.output.png], simulated=table["simulated"].any())
