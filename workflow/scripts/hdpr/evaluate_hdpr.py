import sys
from pathlib import Path

from pepcharge.support.jobs import current_job
from pepcharge.companions.hdpr.evaluate import evaluate_search
from pepcharge.companions.hdpr.outputs import save_gain_figure
from pepcharge.companions.hdpr.rule import TABLE_DA, TABLE_PPM, rules_for
from pepcharge.companions.hdpr.settings import configured_rule

with current_job(globals()) as job:
    rule = configured_rule(job.params.settings, job.input.get("fit"))
    rules = list(dict.fromkeys([*rules_for(TABLE_DA, TABLE_PPM, rule.denominator), rule]))
    table, notes = evaluate_search(
        job.input.identifications, job.input.spectra, rules, **job.params.search
    )
    print(*notes, sep="\n")
    save_gain_figure(table, Path(job.output[0]).parent)

# Nobody reads the log of a job that succeeded.
for note in notes:
    print(f"pepcharge: {note}", file=sys.stderr)
