"""The `pepcharge ccs` commands and their options.

These modules only describe the command line. The work is done in `steps/`, which is imported once
a command has been chosen, so that `--help` need not wait for pandas.
"""

import argparse

from pepcharge.companions.ccs.commands import measured, predict, train
from pepcharge.support.arguments import example


def configure(parser: argparse.ArgumentParser) -> None:
    """Add all commands to the parser of `pepcharge ccs`, in the order of its help."""
    parser.epilog = example("pepcharge ccs predict peptides.tsv -o predicted.tsv")
    commands = parser.add_subparsers(metavar="COMMAND", required=True)
    predict.add_predict(commands)
    predict.add_predict_charge(commands)
    predict.add_evaluate(commands)
    predict.add_explain(commands)
    predict.add_proteome(commands)
    predict.add_describe(commands)
    measured.add_align(commands)
    measured.add_analyse(commands)
    measured.add_simulate(commands)
    train.add_train(commands)
    train.add_train_charge(commands)
