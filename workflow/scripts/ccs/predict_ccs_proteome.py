"""Predict the cross section of every peptide of a FASTA file."""

from pathlib import Path

from pepcharge.companions.ccs.settings import Digestion
from pepcharge.companions.ccs.steps.study_model import proteome
from pepcharge.support.jobs import current_job

with current_job(globals()) as job:
    digestion = Digestion(
        enzyme=job.params.enzyme,
        missed_cleavages=job.params.missed_cleavages,
        min_length=job.params.min_length,
        max_length=job.params.max_length,
        fixed=job.params.fixed,
    )
    proteome(
        fasta=Path(job.input.fasta[0]),
        folder=Path(job.output.table).parent,
        digestion=digestion,
        model_path=Path(job.input.model[0]) if job.input.model else None,
        charge_model_path=Path(job.input.charge_model) if job.input.charge_model else None,
        charges=job.params.charges,
        measured=Path(job.input.measured) if job.input.measured else None,
        umap_ions=job.params.umap_ions,
        threads=job.threads,
    )
