import sys
from pathlib import Path

from pepcharge.errors import InputError
from pepcharge.figures.catalogue import FIGURES
from pepcharge.fingerprint import code_hash
from pepcharge.report.provenance import installed_versions
from pepcharge.study.plan import one_of, plan_study
from pepcharge.study.rule_support import memory, pick, rule_graph, step_code
from pepcharge.study.schema import load_schema, validated


def or_exit(function, *args):
    """Call a function that checks input, and end with its message instead of a traceback."""
    try:
        return function(*args)
    except InputError as error:
        print(f"pepcharge: {error}", file=sys.stderr)
    sys.exit(1)


def companion_config(name):
    """A companion's section of the configuration, checked and with its defaults."""
    schema = load_schema(SCHEMAS / f"{name}.schema.yaml")
    return or_exit(validated, config[name], schema, f"configuration, section {name}")


def study_tables(*names):
    """Tables by name, as named inputs."""
    internal = {"csds": "results/work/csds.parquet"}
    return {name: internal.get(name, f"results/tables/{name}.tsv") for name in names}


def members(wildcards, name):
    """One file of each run that a merged run is made of."""
    return [f"results/runs/{run}/{name}" for run in STUDY.merged[wildcards.merged].members]


SCHEMAS = Path(workflow.current_basedir.get_path_or_uri(secret_free=True)).parent / "schemas"
SETTINGS = or_exit(validated, config, load_schema(SCHEMAS / "config.schema.yaml"), "configuration")
config.update(SETTINGS)  # for the scripts that read it, rather than a param that would rerun them
COMPANIONS = [name for name in ("ccs", "hdpr", "msn", "rrf") if name in config]
STUDY = or_exit(plan_study, SETTINGS, load_schema(SCHEMAS / "runs.schema.yaml"), bool(COMPANIONS))
ANALYSIS, ARCHIVES, METHOD = SETTINGS["analysis"], SETTINGS["archives"], SETTINGS["method"]

# The report depends on them all, but Snakemake remakes a deleted file only if it is asked for.
STUDY_TARGETS, COMPANION_TARGETS = [], []
