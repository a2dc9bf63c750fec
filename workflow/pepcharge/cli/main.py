"""Dispatch to one module per command. Only the chosen one is imported, to start fast."""

import argparse
import importlib
import io
import os
import sys
from collections.abc import Sequence

from pepcharge import __version__
from pepcharge.support.arguments import add_command, example
from pepcharge.support.errors import InputError, describe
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


def main(argv: Sequence[str] | None = None) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):  # a name that the terminal cannot show
        sys.stdout.reconfigure(errors="backslashreplace")
    words = list(sys.argv[1:] if argv is None else argv)
    parser = argparse.ArgumentParser(
        prog="pepcharge",
        description="Peptide charge state distributions from LC-MS/MS runs.",
        epilog=example("pepcharge extract run1.mzML txt/evidence.txt -o run1"),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"pepcharge {__version__}")
    commands = parser.add_subparsers(metavar="COMMAND", required=True)
    for name, summary in COMMANDS.items():
        command = add_command(commands, name, summary)
        if words[:1] == [name]:
            module = f"companions.{name}.commands" if name in COMPANIONS else f"cli.{name}"
            importlib.import_module(f"pepcharge.{module}").configure(command)
    if words[:1] == ["run"] and words[1:] not in (["-h"], ["--help"]):
        args = parser.parse_args(["run"])
        args.snakemake_args = words[1:]
    else:
        args = parser.parse_args(words)
    try:
        return int(args.handler(args) or 0)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except (InputError, OSError) as error:
        print(f"pepcharge: {describe(error)}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
