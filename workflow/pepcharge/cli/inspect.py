"""`pepcharge inspect`."""

import argparse

from pepcharge import inspect
from pepcharge.support.arguments import example, print_json


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = example("pepcharge inspect run1.mzML", "pepcharge inspect txt/evidence.txt")
    parser.add_argument("file", metavar="FILE", help="spectra or identifications")
    parser.set_defaults(handler=lambda args: print_json(inspect(args.file)))
