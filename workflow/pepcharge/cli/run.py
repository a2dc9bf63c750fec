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

from pepcharge.cli.snakemake_arguments import asks_for_report, has_own_output, parsed, with_defaults
from pepcharge.progress.outcome import outcome_lines
from pepcharge.progress.stages import Stages
from pepcharge.support.arguments import example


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
    """The command that does what `pepcharge run` does, with Snakemake's own output."""
    return [sys.executable, "-m", "snakemake", *with_defaults(arguments)]


def _run(args: argparse.Namespace) -> int:
    from pepcharge.study.locks import lift_stale_lock

    words = with_defaults(args.snakemake_args)
    options = parsed(words)
    if options is None or has_own_output(options):
        return _snakemake(words)
    folder = Path(options.directory or "")
    if lift_stale_lock(folder):
        print("The last run here did not end properly. Going on from where it stopped.", flush=True)
    # Here --verbose asks for the usual log, and not for Snakemake's debugging.
    return _watch([word for word in words if word != "--verbose"], options, folder)


def _snakemake(words: list[str]) -> int:
    """Run Snakemake in this process, and return its exit code."""
    from snakemake.cli import main

    start = Path.cwd()
    try:
        main(words)
    except SystemExit as stop:
        return stop.code if isinstance(stop.code, int) else int(bool(stop.code))
    finally:
        os.chdir(start)
    return 0


def _watch(words: list[str], options: argparse.Namespace, folder: Path) -> int:
    log = folder / ".snakemake/log" / time.strftime("%Y-%m-%dT%H%M%S.pepcharge.log")
    stages = Stages(sys.stdout, bars=sys.stdout.isatty() and not options.verbose)
    Stages.listening = stages
    with _errors_into(log, options.verbose) as terminal:
        try:
            code = _snakemake(["--logger", "pepcharge", *words])
        finally:
            stages.close()
        text = log.read_text("utf-8", "replace") if log.exists() else ""
        if code and not stages.failed:  # it was refused, or interrupted
            own = re.search(r"^pepcharge: .*", text, re.MULTILINE | re.DOTALL)
            print(own[0] if own else "\n".join(text.splitlines()[-25:]), file=terminal)
            return code
        for warning in dict.fromkeys(re.findall(r"^Warning: .*", text, re.MULTILINE)):
            print(warning, file=terminal)
    shown = folder / ".snakemake/log" if options.verbose else log
    lines = outcome_lines(stages, not code, folder, shown, with_report=asks_for_report(options))
    print(*lines, sep="\n", file=sys.stderr if code else sys.stdout)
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
