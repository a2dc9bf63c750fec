"""Prove that each rule's environment holds all that its script imports.

    python tools/check_environments.py SCRATCH [STUDY_FOLDER ...]

Snakemake adds its own site-packages to a rule's environment, which hides a missing dependency. So
each environment's pins go into a bare virtual environment, and the jobs of a finished study are
replayed there with nothing else on the path. A study folder is one in which Snakemake was run with
--skip-script-cleanup; with none given, the demo and the companions' examples are run first.
"""

import ast
import json
import pickle
import re
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Any

import yaml

ROOT = Path(__file__).resolve().parents[1]
EXAMPLES = ("config", "ccs", "hdpr", "msn", "rrf")
NAMED_LISTS = ("input", "output", "log", "params", "wildcards", "resources")
# One job of a rule will do, but for these scripts, whose imports follow their input.
SCRIPTS_THAT_VARY = ("convert_spectra", "read_identifications", "fetch_file")

# Runs a script with a stand-in for Snakemake's `snakemake` object, which comes as JSON on stdin.
REPLAY = """
import json, runpy, sys, types

class NamedList(list):
    def __init__(self, values, names):
        super().__init__(values)
        self.__dict__.update(names)

    def __getitem__(self, key):
        return self.__dict__[key] if isinstance(key, str) else super().__getitem__(key)

    def items(self):
        return self.__dict__.items()

    def keys(self):
        return self.__dict__.keys()

    def get(self, key, default=None):
        return self.__dict__.get(key, default)

job = json.load(sys.stdin)
lists = {name: NamedList(**parts) for name, parts in job["lists"].items()}
snakemake = types.SimpleNamespace(**lists, threads=1, config=job["config"], rule=job["rule"])
sys.path.append(job["package"])
runpy.run_path(job["script"], {"snakemake": snakemake})
"""


def bare_environment(name: str, scratch: Path) -> Path:
    """Install only the pip pins of envs/NAME.yaml, unless that has been done. Return its Python."""
    folder = scratch / "environments" / name
    python = folder / "bin" / "python"
    pins = []
    for dependency in yaml.safe_load((ROOT / "envs" / f"{name}.yaml").read_text())["dependencies"]:
        if isinstance(dependency, dict):
            pins += dependency["pip"]

    installed = folder / "pins"
    if not installed.exists() or installed.read_text() != str(pins):
        make = [sys.executable, "-m", "venv", "--clear", "--without-pip", str(folder)]
        subprocess.run(make, check=True)
        install = [sys.executable, "-m", "pip", "--python", str(python), "install"]
        options = ["--quiet", "--no-compile", "--constraint", str(ROOT / "requirements.lock")]
        subprocess.run([*install, *options, *pins], check=True)
        installed.write_text(str(pins))
    return python


def environment_of_each_script() -> dict[str, str]:
    """Read from the rules the name of each script's environment."""
    environments = {}
    for path in (ROOT / "workflow" / "rules").rglob("*.smk"):
        for rule in re.split(r"^\s*(?:rule|checkpoint) \w+:", path.read_text(), flags=re.MULTILINE):
            script = re.search(r"scripts/(?:\w+/)?(\w+)\.py", rule)
            environment = re.search(r"envs/([\w-]+)\.yaml", rule)
            if script and environment:
                environments[script[1]] = environment[1]
    return environments


def recorded_jobs(study: Path) -> list[dict[str, Any]]:
    """Read a study's jobs, in the order in which they ran, from the heads of their scripts."""
    scripts = (study / ".snakemake" / "scripts").glob("*.py")
    jobs = []
    for path in sorted(scripts, key=lambda script: script.stat().st_mtime):
        pickled = re.search(r"pickle\.loads\((b.*)\);from snakemake", path.read_text())
        assert pickled, path
        job = pickle.loads(ast.literal_eval(pickled[1]))
        lists = {}
        for name in NAMED_LISTS:
            named_list = getattr(job, name)
            lists[name] = {"values": list(named_list), "names": dict(named_list.items())}
        script_name = path.name.partition(".")[2]  # after Snakemake's random prefix
        script = next((ROOT / "workflow" / "scripts").rglob(script_name))
        jobs.append({"lists": lists, "config": job.config, "rule": job.rule, "script": str(script)})
    return jobs


def run_examples(scratch: Path) -> Path:
    """Run the demo and the companions' examples in one folder, and return it."""
    study = scratch / "examples"
    shutil.copytree(ROOT / "config", study / "config", dirs_exist_ok=True)
    snakemake = [sys.executable, "-m", "snakemake", "-s", str(ROOT / "Snakefile")]
    options = ["--cores", "all", "--skip-script-cleanup", "--quiet"]
    for name in EXAMPLES:
        configuration = ["--configfile", f"config/{name}.yaml"]
        subprocess.run([*snakemake, *options, *configuration], cwd=study, check=True)
    return study


def distinct_jobs(study: Path) -> list[dict[str, Any]]:
    """Keep one job of each rule, and all those of the scripts that vary."""
    jobs: dict[tuple[str, str], dict[str, Any]] = {}
    for job in recorded_jobs(study):
        varies = Path(job["script"]).stem in SCRIPTS_THAT_VARY
        outputs = str(job["lists"]["output"]["values"]) if varies else ""
        jobs.setdefault((job["rule"], outputs), job)
    return list(jobs.values())


def replay(job: dict[str, Any], study: Path, python: Path) -> subprocess.CompletedProcess[str]:
    """Run a job's script again, with nothing on the path but this Python's own and the package."""
    for output in job["lists"]["output"]["values"]:
        if (study / output).is_dir():
            shutil.rmtree(study / output)
    request = json.dumps(job | {"package": str(ROOT / "workflow")}, default=str)
    command = [str(python), "-I", "-c", REPLAY]
    return subprocess.run(command, input=request, cwd=study, text=True, capture_output=True)


def main(scratch: Path, studies: list[Path]) -> int:
    """Replay the studies' jobs, and return how many failed."""
    environments = environment_of_each_script()
    passed = set()
    failures = 0
    for study in studies or [run_examples(scratch)]:
        for job in distinct_jobs(study):
            script = Path(job["script"]).stem
            result = replay(job, study, bare_environment(environments[script], scratch))
            if result.returncode:
                failures += 1
                print(f"FAILED {job['rule']} in {environments[script]}: {result.stderr[-300:]}")
            else:
                passed.add(script)
    print(f"{len(passed)} scripts ran in their own environments; {failures} jobs failed.")
    untried = sorted(set(environments) - passed)
    print(f"Not in these studies: {', '.join(untried) or 'none'}")
    return failures


if __name__ == "__main__":
    scratch_folder, *study_folders = (Path(word).resolve() for word in sys.argv[1:])
    sys.exit(1 if main(scratch_folder, study_folders) else 0)
