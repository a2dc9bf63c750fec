from pepcharge.jobs import current_job
from pepcharge.search.batch import search_batch
from pepcharge.search.sage import SearchParameters
from pepcharge.study.searches import SearchBatch, record_batch

with current_job(globals()) as job:
    batch = SearchBatch(**job.params.batch)
    spectra = dict(zip(batch.runs, job.input.spectra, strict=True))
    parameters = SearchParameters(**job.params.search)
    search_batch(
        spectra,
        job.input.fasta,
        batch.enzyme,
        batch.cysteine,
        parameters,
        job.output.folder,
        job.threads,
    )
    record_batch(batch)
