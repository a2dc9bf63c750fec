"""Predict the cross section of every peptide of a FASTA file."""

from pathlib import Path

from pepcharge.companions.ccs.settings import Digestion
from pepcharge.companions.ccs.steps.proteome import proteome
from pepcharge.support.jobs import current_job, settings_of

with current_job(globals()) as job:
    settings = settings_of(job).proteome
    digestion = Digestion(
        enzyme=settings.enzyme,
        missed_cleavages=settings.missed_cleavages,
        min_length=settings.min_length,
        max_length=settings.max_length,
        fixed=settings.fixed,
    )
    proteome(
        fasta=Path(job.input.fasta[0]),
        folder=Path(job.output.table).parent,
        digestion=digestion,
        model_path=Path(job.input.model[0]) if job.input.model else None,
        charge_model_path=Path(job.input.charge_model) if job.input.charge_model else None,
        charges=settings.charges,
        measured=Path(job.input.measured) if job.input.measured else None,
        umap_ions=settings.umap,
        threads=job.threads,
    )
