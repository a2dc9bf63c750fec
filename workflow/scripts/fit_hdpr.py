from pathlib import Path

from pepcharge.files import write_json
from pepcharge.hdpr.fit import fit_proteome
from pepcharge.hdpr.marks import is_simulated
from pepcharge.hdpr.outputs import save_fit_figures
from pepcharge.hdpr.peptidome import Digestion
from pepcharge.jobs import current_job
from pepcharge.readers.fasta import read_fasta

with current_job(globals()) as job:
    fasta, digestion = job.input.fasta, Digestion(**job.params.digestion)
    fit, summary = fit_proteome(
        read_fasta(fasta), fasta, digestion, job.params.coverage, job.params.denominator
    )
    simulated = is_simulated(fasta)
    save_fit_figures(fit, Path(job.output.losses).parent, simulated)
    write_json(summary | {"simulated": simulated}, job.output.summary)
