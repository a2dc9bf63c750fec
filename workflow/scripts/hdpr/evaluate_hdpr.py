"""Tabulate and draw what the paper's filters, and the configured one, would do to a search."""

import sys
from pathlib import Path

from pepcharge.companions.hdpr.evaluate import evaluate_search
from pepcharge.companions.hdpr.outputs import save_gain_figure
from pepcharge.companions.hdpr.rule import TABLE_1_DA, TABLE_1_PPM, rules_for
from pepcharge.companions.hdpr.settings import configured_rule
from pepcharge.support.jobs import current_job

with current_job(globals()) as job:
    params = job.params
    rule = configured_rule(params.tolerance, params.unit, params.denominator, job.input.fit)
    rules = rules_for(TABLE_1_DA, TABLE_1_PPM, rule.denominator)
    if rule not in rules:
        rules.append(rule)
    spectra_paths = [job.input.spectra] if job.input.spectra else []
    table, notes = evaluate_search(
        job.input.identifications,
        spectra_paths,
        rules,
        fdr=params.fdr,
        run=params.run,
        fixed=params.search_fixed,
    )
    print("\n".join(notes))
    save_gain_figure(table, folder=Path(job.output.table).parent)

# Nobody reads the log of a job that succeeded, so the notes go to the terminal as well.
for note in notes:
    print(f"pepcharge: {note}", file=sys.stderr)
