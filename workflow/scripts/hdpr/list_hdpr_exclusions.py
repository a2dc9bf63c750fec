"""Write the m/z windows that the rule rejects at one charge, and draw the first few."""

from pathlib import Path

from pepcharge.companions.hdpr.exclusion import exclusion_csv, exclusion_windows
from pepcharge.companions.hdpr.outputs import save_exclusion_figure
from pepcharge.companions.hdpr.settings import configured_rule
from pepcharge.support.files import write_text
from pepcharge.support.jobs import current_job

with current_job(globals()) as job:
    params = job.params
    rule = configured_rule(params.tolerance, params.unit, params.denominator, job.input.fit)
    windows = exclusion_windows(rule, int(job.wildcards.charge), params.min_mz, params.max_mz)
    write_text(exclusion_csv(windows, rule, params.layout), job.output.csv)
    save_exclusion_figure(windows, rule, folder=Path(job.output.table).parent)
