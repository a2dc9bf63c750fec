"""`pepcharge run`."""

import argparse
import os
import re
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TextIO

from pepcharge.support.arguments import example
from pepcharge.support.project import PROJECT
from pepcharge.watching.outcome import outcome_lines
from pepcharge.watching.stages import Stages

# With these, what Snakemake prints is the answer.
_ASKING = re.compile(
    r"-[Fpqrk]*[nhvlSD][Fpqrk]*$|--(dry-?run|help|version|list|lint|dag|rulegraph|filegraph|d3dag"
    r"|report|unlock|touch|(detailed-)?summary|delete|cleanup|archive|logger|debug$|conda-create)"
)


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = example(
        "pepcharge run --cores 32",
        "pepcharge run preflight --configfile config/paper.yaml",
        "pepcharge run --profile slurm",
        "pepcharge run --verbose    # print the full log",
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


def _run(args: argparse.Namespace) -> int:
    words = [word for word in args.snakemake_args if word != "--verbose"]
    if any(map(_ASKING.match, words)):
        command = snakemake_command(args.snakemake_args)
        os.execv(command[0], command)
    from pepcharge.study.locks import lift_stale_lock

    place = argparse.ArgumentParser(allow_abbrev=False)
    place.add_argument("-d", "--directory", type=Path, default=Path())
    folder = place.parse_known_args(words)[0].directory
    if lift_stale_lock(folder):
        print("The last run here did not end properly. Going on from where it stopped.", flush=True)
    log = folder / ".snakemake/log" / time.strftime("%Y-%m-%dT%H%M%S.pepcharge.log")
    return _watch(words, folder, log, verbose=words != args.snakemake_args)


def _watch(words: list[str], folder: Path, log: Path, *, verbose: bool) -> int:
    from snakemake.cli import main

    code, start = 0, Path.cwd()
    Stages.listening = stages = Stages(sys.stdout, bars=sys.stdout.isatty() and not verbose)
    with _errors_into(log, verbose) as terminal:
        try:
            main(["--logger", "pepcharge", *snakemake_command(words)[3:]])
        except SystemExit as stop:
            code = int(bool(stop.code))
        finally:
            os.chdir(start)
            stages.close()
        text = log.read_text("utf-8", "replace") if log.exists() else ""
        if code and not stages.failed:  # it was refused, or interrupted
            own = re.search(r"^pepcharge: .*", text, re.MULTILINE | re.DOTALL)
            print(own[0] if own else "\n".join(text.splitlines()[-25:]), file=terminal)
            return code
        print(*re.findall(r"^Warning: .*\n", text, re.MULTILINE)[:1], end="", file=terminal)
    shown = log if not verbose else folder / ".snakemake/log"
    print(
        *outcome_lines(stages, not code, folder, shown),
        sep="\n",
        file=sys.stderr if code else sys.stdout,
    )
    return code


@contextmanager
def _errors_into(log: Path, verbose: bool) -> Iterator[TextIO]:
    """Snakemake and its jobs all write to stderr. Yields the stream that it was."""
    if verbose:
        yield sys.stderr
        return
    log.parent.mkdir(parents=True, exist_ok=True)
    with os.fdopen(os.dup(2), "w") as terminal, log.open("ab") as file:
        os.dup2(file.fileno(), 2)
        try:
            yield terminal
        finally:
            sys.stderr.flush()
            os.dup2(terminal.fileno(), 2)
