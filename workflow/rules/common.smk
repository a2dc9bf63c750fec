import sys
from pathlib import Path

from pepcharge.errors import InputError
from pepcharge.fingerprint import code_hash
from pepcharge.study.schema import load_schema, validated

SCHEMAS = Path(workflow.current_basedir.get_path_or_uri(secret_free=True)).parent / "schemas"
COMPANIONS = [name for name in ("ccs", "hdpr", "msn", "rrf") if name in config]
COMPANION_TARGETS = []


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
