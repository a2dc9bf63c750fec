"""`pepcharge run`."""

import argparse
import os
import re
import sys
from pathlib import Path

from pepcharge.support.arguments import example
from pepcharge.support.project import PROJECT


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = example(
        "pepcharge run --cores 32",
        "pepcharge run preflight --configfile config/paper.yaml",
        "pepcharge run --profile slurm",
    )
    parser.add_argument("snakemake_args", metavar="ARGS", nargs="*", help="passed to snakemake")
    parser.set_defaults(handler=_run)


def snakemake_command(arguments: list[str]) -> list[str]:
    # `--profile slurm` means the packaged one, unless the user has such a folder.
    words = [
        str(PROJECT / word if "/" in word else PROJECT / "profiles" / word)
        if before == "--profile" and word in ("slurm", "profiles/slurm") and not Path(word).exists()
        else word
        for before, word in zip(["", *arguments], arguments, strict=False)
    ]
    defaults = ["--snakefile", str(PROJECT / "workflow" / "Snakefile")]
    if not any(re.match(r"-\w*[cj]|--cores|--jobs|--profile", word) for word in words):
        defaults += ["--cores", "all"]
    if not Path("profiles/default").is_dir():
        defaults += ["--workflow-profile", str(PROJECT / "profiles" / "default")]
    return [sys.executable, "-m", "snakemake", *defaults, *words]


def _run(args: argparse.Namespace) -> None:
    command = snakemake_command(args.snakemake_args)
    os.execv(command[0], command)
