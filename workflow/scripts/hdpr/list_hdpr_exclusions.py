from pathlib import Path

from pepcharge.support.jobs import current_job
from pepcharge.companions.hdpr.exclusion import exclusion_csv, exclusion_windows
from pepcharge.companions.hdpr.outputs import save_exclusion_figure
from pepcharge.companions.hdpr.settings import configured_rule
from pepcharge.support.files import write_text

with current_job(globals()) as job:
    fit, scan = job.input.get("fit"), job.params.exclusion
    rule = configured_rule(job.params.settings, fit)
    windows = exclusion_windows(rule, int(job.wildcards.charge), scan["min_mz"], scan["max_mz"])
    write_text(exclusion_csv(windows, rule, scan["layout"]), job.output.csv)
    save_exclusion_figure(windows, rule, Path(job.output.csv).parent)
