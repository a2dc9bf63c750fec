from pepcharge.support.fingerprint import code_hash
from pepcharge.support.project import SCRIPTS


def companion_config(name, model):
    """A companion's section of the configuration, checked and with its defaults."""
    section = or_exit(validated, model, config[name], f"configuration, section {name}")
    return section.model_dump(exclude_none=True)


def script_hash(name):
    """As a param, it reruns a rule when its script, or any code that it uses, changes."""
    return code_hash(SCRIPTS / f"{name}.py")
