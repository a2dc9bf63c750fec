"""Running the command and the workflow as a user would."""

import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[1]


def pepcharge(*args, cwd=None):
    command = [sys.executable, "-m", "pepcharge", *map(str, args)]
    return subprocess.run(command, cwd=cwd, capture_output=True, text=True)


def snakemake(folder, *args):
    """Run the checkout's workflow with `folder` as the working directory."""
    command = [sys.executable, "-m", "snakemake", "-s", ROOT / "Snakefile", "--cores", 2, *args]
    return subprocess.run(list(map(str, command)), cwd=folder, capture_output=True, text=True)


def assert_refused(result, *words):
    """One clear message, a failing exit and no traceback."""
    assert result.returncode != 0
    assert "Traceback" not in result.stderr + result.stdout
    for word in words:
        assert word in result.stderr + result.stdout
