from pathlib import Path

from pepcharge.support.jobs import current_job
from pepcharge.companions.rrf.dataset import Dataset
from pepcharge.companions.rrf.energies import read_energies
from pepcharge.companions.rrf.fitting import fit_model
from pepcharge.companions.rrf.inputs import read_sheet
from pepcharge.companions.rrf.outputs import write_fit
from pepcharge.companions.rrf.settings import Settings
from pepcharge.support.files import read_result

with current_job(globals()) as job:
    energies = read_energies(job.input.series) if job.input.series else None
    data = Dataset(read_sheet(job.input.compounds), energies, job.params.force_field)
    measured = None
    if job.input.responses:
        measured = read_result(job.input.responses[0], text=("code", "warning"))
    result = fit_model(data, measured, Settings(**job.params.settings))
    write_fit(result, energies, job.params.show, Path(job.output.model).parent)
    print(*result.summary["warnings"], sep="\n")
