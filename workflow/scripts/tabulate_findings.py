"""Rule tabulate_findings: the study's tables give the claims and what the figures draw."""

from collections import Counter

from pepcharge.analysis.claims import claims_table
from pepcharge.analysis.figure_tables import figure_table
from pepcharge.analysis.findings import findings_table
from pepcharge.analysis.study_tables import read_study
from pepcharge.support.jobs import current_job, settings_of
from pepcharge.support.log import log, log_kept
from pepcharge.support.tables import write_table

with current_job(globals()) as job:
    study = read_study(job.input, settings_of(job).analysis)

    claims = claims_table(study)
    reasons_for_blanks = claims.loc[claims["recomputed"] == "", "basis"]
    log_kept("claims", len(claims), Counter(reasons_for_blanks))
    write_table(claims, job.output.claims)
    write_table(findings_table(study), job.output.findings)

    for name, path in zip(job.params.figures, job.output.figure_tables, strict=True):
        table = figure_table(name, study)
        if "not_drawn" in table:
            log.info(f"Left out Figure {name}: {table['not_drawn'][0]}.")
        write_table(table, path, digits=7)
