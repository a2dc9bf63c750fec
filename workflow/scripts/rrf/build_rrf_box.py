from pepcharge.support.jobs import current_job
from pepcharge.companions.rrf.dynamics.box import build_box
from pepcharge.readers.text import read_text
from pepcharge.support.files import write_text

with current_job(globals()) as job:
    box = build_box(read_text(job.input.structure), read_text(job.input.topology), **job.params.box)
    for name, text in vars(box).items():
        write_text(text, job.output[name])
