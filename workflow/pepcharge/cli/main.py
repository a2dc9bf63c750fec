"""The entry point of the `pepcharge` command: it parses the arguments and runs one command.

This is the one place that imports modules by name. Each command needs other large libraries, and
--help needs none, so only the chosen command's module is loaded.
"""

import argparse
import importlib
import io
import os
import sys
from collections.abc import Sequence

from pepcharge import __version__
from pepcharge.cli.options import ADD_OPTIONS
from pepcharge.support.arguments import add_command, example
from pepcharge.support.errors import InputError, describe
from pepcharge.support.garbage import without_garbage_collection
from pepcharge.support.project import COMPANIONS

COMMANDS = {
    "extract": "charge state distributions of one run",
    "show": "draw the evidence behind one peptide's CSD",
    "predict": "predict CSDs from sequence, as your instrument would give them",
    "inspect": "describe a spectra or identification file as JSON",
    "init": "make a study folder, with a run sheet from your files",
    "run": "run the workflow in the current folder",
    "ccs": "companion: collisional cross sections",
    "hdpr": "companion: the half decimal place rule",
    "msn": "companion: sequencing mixtures from 2D MS/MS",
    "rrf": "companion: electrospray response factors",
}

# A shell reports 128 plus the signal's number for a program that a signal has ended.
_EXIT_INTERRUPTED = 130
_EXIT_BROKEN_PIPE = 141


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command line, by default the program's own, and return its exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A file's name may have characters that the terminal cannot show.
        sys.stdout.reconfigure(errors="backslashreplace")
    words = list(sys.argv[1:] if argv is None else argv)
    if words[:1] == ["extract"]:
        with without_garbage_collection():
            return _run(words)
    return _run(words)


def _run(words: list[str]) -> int:
    """Carry out the command, and turn the failures that a user can meet into an exit status."""
    args = _parse(words)
    try:
        return int(args.handler(args) or 0)
    except BrokenPipeError:
        # The reader has gone, as `head` does. Python would complain as it flushes stdout at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _EXIT_BROKEN_PIPE
    except (InputError, OSError) as error:
        print(f"pepcharge: {describe(error)}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return _EXIT_INTERRUPTED


def _parse(words: list[str]) -> argparse.Namespace:
    """Return the arguments. Their `handler` is the function that carries out the command."""
    chosen = words[0] if words else None
    parser = argparse.ArgumentParser(
        prog="pepcharge",
        description="Peptide charge state distributions from LC-MS/MS runs.",
        epilog=example("pepcharge extract run1.mzML txt/evidence.txt -o run1"),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"pepcharge {__version__}")
    commands = parser.add_subparsers(metavar="COMMAND", required=True)
    for name, summary in COMMANDS.items():
        command_parser = add_command(commands, name, summary)
        if name == chosen:
            _configure(name, command_parser)

    # All that follows `run` is for Snakemake, and argparse would refuse the options among it.
    if chosen == "run" and words[1:] not in (["-h"], ["--help"]):
        args = parser.parse_args(["run"])
        args.snakemake_args = words[1:]
        return args
    return parser.parse_args(words)


def _configure(name: str, parser: argparse.ArgumentParser) -> None:
    """Give the command's parser its arguments and its handler."""

    def load_and_run(args: argparse.Namespace) -> int | None:
        return importlib.import_module(f"pepcharge.cli.{name}").run(args)

    if name in COMPANIONS:
        importlib.import_module(f"pepcharge.companions.{name}.commands").configure(parser)
    else:
        ADD_OPTIONS[name](parser)
        parser.set_defaults(handler=load_and_run)
