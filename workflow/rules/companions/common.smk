from pepcharge.study.locating import with_tables_beside
from pepcharge.support.fingerprint import code_hash, file_identity
from pepcharge.support.project import SCRIPTS


def companion_config(name, model):
    """A companion's section of the configuration, checked and with its defaults."""
    section = or_exit(validated, model, config[name], f"configuration, section {name}")
    return section.model_dump(exclude_none=True)


def script_hash(name):
    """As a param, it reruns a rule when its script, or any code that it uses, changes."""
    return code_hash(SCRIPTS / f"{name}.py")


def users_inputs(*paths):
    """As a param, it reruns a rule when one of the user's files is replaced, even by an older one.
    What lies under results/ is the workflow's own, and has a rule to keep it current."""
    files = []
    for path in map(Path, flatten(paths)):
        if path.is_relative_to("results") or not path.exists():
            continue
        if (path / "evidence.txt").is_file():
            path /= "evidence.txt"
        files += with_tables_beside(path)
    return file_identity(*files)
