"""The `describe` command: print what a model knows and how it was made."""

import argparse

from pepcharge.companions.ccs.model import describe, load_model
from pepcharge.support.arguments import print_json


def run_command(args: argparse.Namespace) -> None:
    """Run `pepcharge ccs describe`."""
    model = load_model(args.model, target=None)
    print_json(describe(model))
