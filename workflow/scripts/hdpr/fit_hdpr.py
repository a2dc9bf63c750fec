from pathlib import Path

from pepcharge.support.jobs import current_job
from pepcharge.companions.hdpr.fit import fit_proteome
from pepcharge.companions.hdpr.outputs import save_fit_figures
from pepcharge.companions.hdpr.peptidome import Digestion
from pepcharge.companions.marks import is_simulated
from pepcharge.readers.fasta import read_fasta
from pepcharge.support.files import write_json

with current_job(globals()) as job:
    fasta, digestion = job.input.fasta, Digestion(**job.params.digestion)
    fit, summary = fit_proteome(
        read_fasta(fasta), fasta, digestion, job.params.coverage, job.params.denominator
    )
    simulated = is_simulated(fasta)
    save_fit_figures(fit, Path(job.output.losses).parent, simulated)
    write_json(summary | {"simulated": simulated}, job.output.summary)
