"""Rule sum_quantities: the intensities in a run's search results become its CSDs."""

import pandas as pd

from pepcharge.extraction.results.storage import write_rule_outputs
from pepcharge.extraction.run_files import SCAN_COLUMNS
from pepcharge.extraction.without_spectra.quantities import quantified
from pepcharge.readers.identifications.store import stored_rows
from pepcharge.readers.run_names import pick_quantified_run
from pepcharge.support.jobs import current_job, recipe_of
from pepcharge.support.tables import write_parquet

with current_job(globals()) as job:

    def pick_this_run(runs_in_table: list[str], source: str) -> str:
        return pick_quantified_run(
            runs_in_table,
            job.params.raw_file,
            source,
            stated=job.params.raw_file_is_stated,
            shared=job.params.table_is_shared,
        )

    rows = stored_rows(job.input.rows, pick_this_run)
    result = quantified(job.wildcards.run, rows, recipe_of(job), job.params.raw_file)
    no_scans = pd.DataFrame(columns=list(SCAN_COLUMNS)).astype(SCAN_COLUMNS)
    write_parquet(no_scans, job.output.scans)
    write_rule_outputs(result, job.output)
