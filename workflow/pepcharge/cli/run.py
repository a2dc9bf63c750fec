"""The command `pepcharge run`, which runs the packaged workflow in the current folder.

Snakemake's long log goes to a file. The terminal shows progress by stage, and then the outcome.
"""

import argparse
import os
import re
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TextIO

import snakemake.cli

from pepcharge.cli.snakemake_arguments import asks_for_report, has_own_output, parsed, with_defaults
from pepcharge.progress.outcome import outcome_lines
from pepcharge.progress.stages import Stages
from pepcharge.study.locks import lift_stale_lock
from snakemake_logger_plugin_pepcharge import listeners

_STDERR = 2  # the file descriptor
_LOG_LINES_SHOWN = 25  # from the end of the log, if Snakemake stops without a message of ours


def run(args: argparse.Namespace) -> int:
    """Run the workflow, and return Snakemake's exit status."""
    words = with_defaults(args.snakemake_args)
    options = parsed(words)
    if options is None or has_own_output(options):
        return _run_snakemake(words)
    folder = Path(options.directory or "")
    if lift_stale_lock(folder):
        print("The last run here did not end properly. Going on from where it stopped.", flush=True)
    # Here --verbose asks for the usual log, and not for Snakemake's debugging.
    words = [word for word in words if word != "--verbose"]
    return _run_with_progress(words, options, folder)


def snakemake_command(arguments: list[str]) -> list[str]:
    """Return the command that does what `pepcharge run` does, with Snakemake's own output."""
    return [sys.executable, "-m", "snakemake", *with_defaults(arguments)]


def _run_snakemake(words: list[str]) -> int:
    """Run Snakemake in this process, and return its exit status."""
    working_folder = Path.cwd()
    try:
        snakemake.cli.main(words)
    except SystemExit as stop:
        if isinstance(stop.code, int):
            return stop.code
        return 1 if stop.code else 0
    finally:
        os.chdir(working_folder)
    return 0


def _run_with_progress(words: list[str], options: argparse.Namespace, folder: Path) -> int:
    log_folder = folder / ".snakemake/log"
    log = log_folder / time.strftime("%Y-%m-%dT%H%M%S.pepcharge.log")
    stages = Stages(sys.stdout, bars=sys.stdout.isatty() and not options.verbose)
    with _stderr_into(log, options.verbose) as terminal:
        listeners.append(stages.note)
        try:
            status = _run_snakemake(["--logger", "pepcharge", *words])
        finally:
            listeners.remove(stages.note)
            stages.close()
        log_text = log.read_text("utf-8", "replace") if log.exists() else ""
        if status != 0 and not stages.failed:  # it was refused, or interrupted
            print(_why_it_stopped(log_text), file=terminal)
            return status
        warnings = re.findall(r"^Warning: .*", log_text, re.MULTILINE)
        for warning in dict.fromkeys(warnings):
            print(warning, file=terminal)

    succeeded = status == 0
    full_log = log_folder if options.verbose else log
    lines = outcome_lines(stages, succeeded, folder, full_log, with_report=asks_for_report(options))
    print("\n".join(lines), file=sys.stdout if succeeded else sys.stderr)
    return status


def _why_it_stopped(log_text: str) -> str:
    our_message = re.search(r"^pepcharge: .*", log_text, re.MULTILINE | re.DOTALL)
    if our_message:
        return our_message.group()
    return "\n".join(log_text.splitlines()[-_LOG_LINES_SHOWN:])


@contextmanager
def _stderr_into(log: Path, verbose: bool) -> Iterator[TextIO]:
    """Send stderr to the log unless `verbose`, and yield a stream that still reaches the terminal.

    Jobs are other processes, so it is the file descriptor that is redirected.
    """
    if verbose:
        yield sys.stderr
        return
    log.parent.mkdir(parents=True, exist_ok=True)
    with os.fdopen(os.dup(_STDERR), "w") as terminal, log.open("ab") as file:
        os.dup2(file.fileno(), _STDERR)
        try:
            yield terminal
        finally:
            sys.stderr.flush()
            os.dup2(terminal.fileno(), _STDERR)
