"""The command `pepcharge inspect`, which prints what a file holds as JSON."""

import argparse

from pepcharge.readers.inventory import inventory
from pepcharge.support.arguments import print_json


def run(args: argparse.Namespace) -> None:
    print_json(inventory(args.file))
