"""`pepcharge hdpr simulate` writes simulated files to try the other commands on."""

import argparse

from pepcharge.companions.hdpr.contents import SIMULATION_FILES
from pepcharge.companions.hdpr.simulate import write_example
from pepcharge.support.own_files import check_outputs


def run(args: argparse.Namespace) -> None:
    check_outputs([], folder=args.folder, contents=SIMULATION_FILES)
    for path in write_example(args.folder, args.seed):
        print(path)
