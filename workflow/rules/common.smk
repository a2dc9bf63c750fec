import re
import sys
from pathlib import Path

from pepcharge.archives.locations import listing_of
from pepcharge.extraction.settings import RunSettings
from pepcharge.figures.catalogue import FIGURES
from pepcharge.report.provenance import installed_versions
from pepcharge.study.cold_storage import note_what_was_read
from pepcharge.study.locating import extracted_files
from pepcharge.study.locks import record_owner
from pepcharge.study.overwriting import protect_users_files
from pepcharge.study.plan import Study
from pepcharge.study.records import check_records
from pepcharge.study.resources import needs
from pepcharge.study.settings import StudySettings
from pepcharge.support.errors import InputError, describe
from pepcharge.support.files import checksum
from pepcharge.support.project import COMPANIONS
from pepcharge.support.settings import validated


def or_exit(function, *args):
    """Call a function that checks input, and end with its message instead of a traceback."""
    try:
        return function(*args)
    except (InputError, OSError) as error:
        print(f"pepcharge: {describe(error)}", file=sys.stderr)
    sys.exit(1)


def plan_study():
    if not SETTINGS.runs and not CHOSEN_COMPANIONS:
        remedy = (
            "Put 'runs: config/runs.tsv' in config/config.yaml, or start with 'pepcharge init'."
        )
        raise InputError("configuration", "it names no run sheet", remedy)
    return Study(SETTINGS) if SETTINGS.runs else None


def final_outputs():
    """The report depends on them all, but Snakemake remakes a deleted file only if it is asked for."""
    outputs = [path for name in CHOSEN_COMPANIONS for path in getattr(rules, name).input]
    if STUDY:
        outputs += [*rules.write_report.output, *rules.write_report.input, *rules.csds.input]
        outputs += [*rules.draw_figures.output, *ALL_TABLES.values(), "results/tables/csds.tsv"]
    return [path for path in outputs if not path.startswith("results/work")]


def recipe(step):
    """The param that gives a job its settings and says when it is stale: see study/steps.py."""
    return lambda w: STUDY.recipe(step, [w.run] if "run" in w.keys() else None)


def spare_threads(jobs, most):
    """A core for each of these many jobs first: more threads gain less than more jobs at once."""
    cores = workflow.resource_settings.cores or most * jobs  # on a cluster, as many as asked for
    return min(max(cores // max(jobs, 1), 1), most)


def threads_for_study(most):
    """A small study's analyses do better side by side."""
    return min(1 + len(STUDY.rows) // 16, most)


def run_files(name):
    return [f"results/runs/{run}/{name}" for run in STUDY.rows]


def study_tables(*names):
    """Tables by name, as named inputs."""
    internal = {"csds": "results/work/csds.parquet"}
    return {name: internal.get(name, f"results/tables/{name}.tsv") for name in names}


def one_of(names):
    """A wildcard constraint."""
    return "|".join(map(re.escape, names)) or "(?!)"


SETTINGS = or_exit(validated, StudySettings, config, "configuration")
CHOSEN_COMPANIONS = [name for name in COMPANIONS if name in config]
config.update(SETTINGS.model_dump(exclude=set(COMPANIONS)))
STUDY = or_exit(plan_study)
SELF_JUDGED = {}  # by output: whether it stands, for those that say how they were made
if STUDY:
    SELF_JUDGED |= dict.fromkeys(STUDY.outdated, False)
    for warning in STUDY.warnings if workflow.is_main_process else []:
        print(f"Warning: {warning}", file=sys.__stderr__)
