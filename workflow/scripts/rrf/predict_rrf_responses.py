"""Predict the response factor of every compound in the sheet."""

from pepcharge.companions.rrf.dataset import Dataset
from pepcharge.companions.rrf.energies import read_energies
from pepcharge.companions.rrf.inputs import read_sheet
from pepcharge.companions.rrf.model import predict, read_model
from pepcharge.support.jobs import current_job
from pepcharge.support.tables import write_table

with current_job(globals()) as job:
    energies = read_energies(job.input.energies) if job.input.energies else None
    data = Dataset(read_sheet(job.input.compounds), energies, job.params.force_field)
    predictions = predict(read_model(job.input.model), data)
    write_table(predictions.table, job.output.predictions)
    print("\n".join(predictions.warnings))
