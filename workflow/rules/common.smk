# The checked configuration (SETTINGS), the study that it describes (STUDY, which is a
# pepcharge.study.plan.Study), and small functions for the rules.

import re
import sys
from pathlib import Path

from pepcharge.study.locks import record_owner
from pepcharge.study.overwriting import protect_users_files
from pepcharge.study.plan import Study
from pepcharge.study.resources import memory, minutes
from pepcharge.study.reuse.cold_storage import note_what_was_read
from pepcharge.study.settings import StudySettings
from pepcharge.support.errors import InputError, describe
from pepcharge.support.project import COMPANIONS
from pepcharge.support.settings import validated

RUNS_FOR_EACH_ANALYSIS_THREAD = 16


def or_exit(function, *args):
    """Call a function that checks input, and end with its message instead of a traceback."""
    try:
        return function(*args)
    except (InputError, OSError) as error:
        print(f"pepcharge: {describe(error)}", file=sys.stderr)
    sys.exit(1)


def warn(message):
    """Tell the user once, and not again in each of a cluster's jobs."""
    if workflow.is_main_process:
        print(f"Warning: {message}", file=sys.__stderr__)


def plan_study():
    """Read the run sheet. A configuration of companions alone has none, and gives None."""
    if SETTINGS.runs:
        study = Study(SETTINGS)
        for warning in study.warnings:
            warn(warning)
        return study
    if CHOSEN_COMPANIONS:
        return None
    remedy = "Put 'runs: config/runs.tsv' in config/config.yaml, or start with 'pepcharge init'."
    raise InputError("configuration", "it names no run sheet", remedy)


def companion_config(name, model):
    """Return a companion's section of the configuration, checked and with its defaults."""
    section = or_exit(validated, model, config[name], f"configuration, section {name}")
    return section.model_dump(exclude_none=True)


def final_outputs():
    """List all that a user keeps, since Snakemake remakes a deleted file only if it is asked for."""
    outputs = []
    for name in CHOSEN_COMPANIONS:
        outputs += getattr(rules, name).input
    if STUDY:
        outputs += rules.csds.input
        for step in (
            rules.collect_csds,
            rules.compare_runs,
            rules.fit_trends,
            rules.regress_regions,
            rules.adjust_for_mass,
            rules.measure_fluctuations,
            rules.tabulate_findings,
            rules.draw_figures,
            rules.write_report,
        ):
            outputs += step.output
        outputs += of_every_run("summary.json")
    return [path for path in outputs if not path.startswith("results/work")]


def of_every_run(file_name):
    """List a file of each run's folder, in the sheet's order."""
    return [f"results/runs/{run}/{file_name}" for run in STUDY.runs]


def parsed_identifications(wildcards):
    """Return the file that `read_identifications` makes of this run's search results."""
    key = STUDY.runs[wildcards.run].identifications_key
    return f"results/work/identifications/{key}.parquet"


def one_of(names, unless=()):
    """Make a wildcard constraint that allows these names, but for those in `unless`."""
    allowed = [re.escape(name) for name in names if name not in unless]
    if not allowed:
        return "(?!)"  # matches nothing
    return "|".join(allowed)


def spare_threads(jobs, most):
    """Share the cores among this many jobs. More jobs at once gain more than threads do."""
    cores = workflow.resource_settings.cores
    if not cores:  # a cluster gives as many as are asked for
        return most
    return min(max(cores // max(jobs, 1), 1), most)


def analysis_threads(most):
    """Give threads to a large study's analyses. A small study's do better side by side."""
    return min(1 + len(STUDY.runs) // RUNS_FOR_EACH_ANALYSIS_THREAD, most)


SETTINGS = or_exit(validated, StudySettings, config, "configuration")
CHOSEN_COMPANIONS = [name for name in COMPANIONS if name in config]
config.update(SETTINGS.model_dump(exclude=set(COMPANIONS)))
STUDY = or_exit(plan_study)
