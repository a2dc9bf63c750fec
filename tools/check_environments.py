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
FILES = ("input", "output", "log", "params", "wildcards", "resources")
REPLAY = """
import json, runpy, sys, types
job = json.load(sys.stdin)
class Named(list):
    def __init__(self, values, names):
        super().__init__(values)
        self.__dict__.update(names)
    def __getitem__(self, key):
        return self.__dict__[key] if isinstance(key, str) else super().__getitem__(key)
    def items(self): return self.__dict__.items()
    def keys(self): return self.__dict__.keys()
    def get(self, key, default=None): return self.__dict__.get(key, default)
fields = {name: Named(*parts) for name, parts in job["named"].items()}
sys.path.append(job["package"])
snakemake = types.SimpleNamespace(**fields, threads=1, config=job["config"], rule=job["rule"])
runpy.run_path(job["script"], {"snakemake": snakemake})
"""


def bare_environment(name: str, scratch: Path) -> Path:
    python = scratch / "environments" / name / "bin" / "python"
    dependencies = yaml.safe_load((ROOT / "envs" / f"{name}.yaml").read_text())["dependencies"]
    pins = sorted(pin for item in dependencies if isinstance(item, dict) for pin in item["pip"])
    stamp = python.with_name("pins")
    if not stamp.exists() or stamp.read_text() != str(pins):
        subprocess.run(
            [sys.executable, "-m", "venv", "--clear", "--without-pip", python.parents[1]],
            check=True,
        )
        pip = [
            sys.executable,
            "-m",
            "pip",
            "--python",
            str(python),
            "install",
            "--quiet",
            "--no-compile",
        ]
        subprocess.run([*pip, "--constraint", str(ROOT / "requirements.lock"), *pins], check=True)
        stamp.write_text(str(pins))
    return python


def rule_environments() -> dict[str, str]:
    """By script, whose name is its rule's."""
    text = "\n".join(path.read_text() for path in (ROOT / "workflow" / "rules").rglob("*.smk"))
    rules = re.split(r"^\s*(?:rule|checkpoint) \w+:", text, flags=re.MULTILINE)
    found = [
        (re.search(r"scripts/(?:\w+/)?(\w+)\.py", r), re.search(r"envs/([\w-]+)\.yaml", r))
        for r in rules
    ]
    return {script[1]: environment[1] for script, environment in found if script and environment}


def recorded_jobs(study: Path) -> list[dict[str, Any]]:
    """Snakemake pickles each job into the head of its script."""
    jobs = []
    for path in sorted(
        (study / ".snakemake" / "scripts").glob("*.py"), key=lambda p: p.stat().st_mtime
    ):
        literal = re.search(r"pickle\.loads\((b.*)\);from snakemake", path.read_text())
        assert literal, path
        job = pickle.loads(ast.literal_eval(literal[1]))
        named = {
            name: (list(getattr(job, name)), dict(getattr(job, name).items())) for name in FILES
        }
        script = next((ROOT / "workflow" / "scripts").rglob(path.name.partition(".")[2]))
        jobs.append({"named": named, "config": job.config, "rule": job.rule, "script": str(script)})
    return jobs


def run_examples(scratch: Path) -> list[Path]:
    study = scratch / "examples"
    shutil.copytree(ROOT / "config", study / "config", dirs_exist_ok=True)
    for name in ("config", "ccs", "hdpr", "msn", "rrf"):
        options = [
            "--cores",
            "all",
            "--skip-script-cleanup",
            "--quiet",
            "--configfile",
            f"config/{name}.yaml",
        ]
        subprocess.run(
            [sys.executable, "-m", "snakemake", "-s", str(ROOT / "Snakefile"), *options],
            cwd=study,
            check=True,
        )
    return [study]


def main(scratch: Path, studies: list[Path]) -> int:
    environments, passed, failed = rule_environments(), set(), 0
    for study in studies or run_examples(scratch):
        seen = set()
        for job in recorded_jobs(study):
            script = Path(job["script"]).stem
            # One job of a rule will do, but for those whose imports follow their input.
            varies = script in (
                "convert_spectra",
                "read_identifications",
                "fetch_file",
            )
            if (key := (job["rule"], str(job["named"]["output"]) * varies)) in seen:
                continue
            seen.add(key)
            for output in map(Path, job["named"]["output"][0]):
                if (study / output).is_dir():
                    shutil.rmtree(study / output)
            python = bare_environment(environments[script], scratch)
            request = json.dumps(job | {"package": str(ROOT / "workflow")}, default=str)
            result = subprocess.run(
                [python, "-I", "-c", REPLAY],
                input=request,
                cwd=study,
                text=True,
                capture_output=True,
            )
            if result.returncode:
                failed += 1
                print(f"FAILED {job['rule']} in {environments[script]}: {result.stderr[-300:]}")
            else:
                passed.add(script)
    print(f"{len(passed)} scripts ran in their own environments; {failed} jobs failed.")
    print(f"Not in these studies: {', '.join(sorted(set(environments) - passed)) or 'none'}")
    return failed


if __name__ == "__main__":
    sys.exit(bool(main(Path(sys.argv[1]).resolve(), [Path(study) for study in sys.argv[2:]])))
