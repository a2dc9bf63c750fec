"""`pepcharge msn sequence` prints the ranked sequences for the MSn paths of one molecular ion."""

import argparse

from pepcharge.companions.msn.modifications import chosen_shifts
from pepcharge.companions.msn.paths import parse_path
from pepcharge.companions.msn.sequencing import sequence
from pepcharge.support.arguments import print_json


def run(args: argparse.Namespace) -> None:
    paths = [parse_path(text) for text in args.paths]
    shifts = chosen_shifts(set(args.modifications) - {"none"}, args.shift)
    print_json(sequence(paths, shifts, args.top))
