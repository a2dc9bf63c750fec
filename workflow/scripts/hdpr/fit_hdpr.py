"""Fit the denominator and the tolerances to a proteome, and draw how its peptides follow them."""

from pathlib import Path

from pepcharge.companions.hdpr.fit import fit_proteome
from pepcharge.companions.hdpr.outputs import save_fit_figures
from pepcharge.companions.hdpr.peptidome import Digestion
from pepcharge.companions.marks import is_simulated
from pepcharge.readers.fasta import read_fasta
from pepcharge.support.files import write_json
from pepcharge.support.jobs import current_job

with current_job(globals()) as job:
    digestion = Digestion(**job.params.digestion)
    proteins = read_fasta(job.input.fasta)
    simulated = is_simulated(job.input.fasta)
    fit, summary = fit_proteome(
        proteins, job.input.fasta, digestion, job.params.coverage, job.params.denominator
    )
    save_fit_figures(fit, folder=Path(job.output.losses).parent, simulated=simulated)
    write_json(summary | {"simulated": simulated}, job.output.summary)
