from collections import Counter

from pepcharge.support.jobs import current_job
from pepcharge.analysis.claims import claims_table
from pepcharge.analysis.figure_tables import BUILDERS, figure_table
from pepcharge.analysis.findings import findings_table
from pepcharge.analysis.storage import read_study
from pepcharge.support.files import write_table
from pepcharge.support.log import log, log_kept

with current_job(globals()) as job:
    study = read_study(job.input, job.settings.analysis)
    claims = claims_table(study)
    log_kept("claims", len(claims), Counter(claims.loc[claims["recomputed"] == "", "basis"]))
    write_table(claims, job.output.claims)
    write_table(findings_table(study), job.output.findings)
    for name, path in zip(BUILDERS, job.output.figures, strict=True):
        table = figure_table(name, study)
        if "not_drawn" in table:
            log.info(f"Left out Figure {name}: {table['not_drawn'][0]}.")
        write_table(table, path, digits=7)
