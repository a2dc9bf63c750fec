"""Fit and validate a model of the standards' responses, and write it with its tables."""

from pathlib import Path

from pepcharge.companions.rrf.dataset import Dataset
from pepcharge.companions.rrf.energies import read_energies
from pepcharge.companions.rrf.fitting import fit_model
from pepcharge.companions.rrf.inputs import read_sheet
from pepcharge.companions.rrf.outputs import write_fit
from pepcharge.companions.rrf.settings import FitSettings
from pepcharge.support.jobs import current_job
from pepcharge.support.tables import read_result

with current_job(globals()) as job:
    energies = read_energies(job.input.energies) if job.input.energies else None
    data = Dataset(read_sheet(job.input.compounds), energies, job.params.force_field)
    curves = None
    if job.input.responses:
        curves = read_result(job.input.responses[0], text=("code", "warning"))

    result = fit_model(data, curves, FitSettings(**job.params.settings))
    write_fit(result, energies, job.params.show, folder=Path(job.output.model).parent)
    print("\n".join(result.summary["warnings"]))
