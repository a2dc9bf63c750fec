"""Surround an analyte with the solvent and the ions of one system."""

from pepcharge.companions.rrf.dynamics.box import build_box
from pepcharge.readers.text import read_text
from pepcharge.support.files import write_text
from pepcharge.support.jobs import current_job

with current_job(globals()) as job:
    box = build_box(
        structure=read_text(job.input.structure),
        topology=read_text(job.input.topology),
        counts=job.params.box["counts"],
        proton_lj=job.params.box["proton_lj"],
        seed=job.params.box["seed"],
    )
    write_text(box.structure, job.output.structure)
    write_text(box.topology, job.output.topology)
    write_text(box.groups, job.output.groups)
