from pepcharge.support.jobs import current_job
from pepcharge.companions.rrf.dataset import Dataset
from pepcharge.companions.rrf.energies import read_energies
from pepcharge.companions.rrf.inputs import read_sheet
from pepcharge.companions.rrf.model import predict, read_model
from pepcharge.support.files import write_table

with current_job(globals()) as job:
    energies = read_energies(job.input.series) if job.input.series else None
    data = Dataset(read_sheet(job.input.compounds), energies, job.params.force_field)
    table, cautions = predict(read_model(job.input.model), data)
    write_table(table, job.output.predictions)
    print(*cautions, sep="\n")
