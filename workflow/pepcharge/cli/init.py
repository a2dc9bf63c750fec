"""`pepcharge init`."""

import argparse
import shutil
from pathlib import Path

from pepcharge.support.arguments import example
from pepcharge.support.errors import InputError
from pepcharge.support.files import atomic
from pepcharge.support.project import PROJECT


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = example("pepcharge init my_study")
    parser.add_argument("folder", metavar="DIR", type=Path, help="made if it does not exist")
    parser.set_defaults(handler=_init)


def _init(args: argparse.Namespace) -> None:
    config = args.folder / "config"
    if config.exists():
        raise InputError(config, "it exists already", "Edit it, or choose another folder.")
    with atomic(config) as scratch:
        scratch.mkdir()
        for template in (PROJECT / "config").glob("*.*"):
            shutil.copyfile(template, scratch / template.name)  # not its read-only mode
    print(
        f"Made {config}. Its runs.tsv lists a simulated demo: replace the rows with your own,\n"
        f"then type 'pepcharge run' in {args.folder}."
    )
