from functools import partial

import pandas as pd

from pepcharge.support.jobs import current_job
from pepcharge.extraction.results.storage import SCAN_COLUMNS, write_result
from pepcharge.extraction.without_spectra.quantities import quantified
from pepcharge.readers.identifications.store import stored_rows
from pepcharge.readers.run_names import pick_quantified_run
from pepcharge.support.files import write_parquet

with current_job(globals()) as job:
    name = job.params.raw_file
    pick = partial(pick_quantified_run, stated=job.params.name_stated, shared=job.params.shared)
    rows = stored_rows(job.input.rows, lambda runs, source: pick(runs, name, source))
    result = quantified(job.wildcards.run, rows, job.recipe, name)
    write_parquet(pd.DataFrame(columns=list(SCAN_COLUMNS)).astype(SCAN_COLUMNS), job.output.scans)
    write_result(result, job.output)
