"""The options of the commands that train a model."""

import argparse
from pathlib import Path
from typing import Any

from pepcharge.companions.ccs.commands.options import (
    MAX_SEED,
    MAX_THREADS,
    MEASUREMENTS_HELP,
    add_fixed,
    add_number,
    add_output,
    add_q_value,
    number,
    set_step,
    whole_number,
)
from pepcharge.companions.ccs.settings import MAX_HIDDEN, MAX_LAYERS, TrainingSettings
from pepcharge.support.arguments import add_command, positive_int

# The numbers of `TrainingSettings`, each with the values that it may take and its help.
_NUMERIC_SETTINGS = {
    "hidden": (whole_number(1, MAX_HIDDEN), "LSTM units per direction; the paper has 500"),
    "layers": (whole_number(1, MAX_LAYERS), "bidirectional layers"),
    "embedding": (whole_number(1, 256), "numbers per residue"),
    "epochs": (positive_int, "passes over the data"),
    "batch": (positive_int, "most rows per step"),
    "learning_rate": (number(1e-6, 1), "at its peak"),
    "validation": (number(0.001, 0.5), "share of sequences held out"),
    "min_examples": (positive_int, "rows needed to learn a modification or charge"),
    "seed": (whole_number(0, MAX_SEED), "of the split, the weights and the order"),
}


def add_train(commands: Any) -> None:
    """Add `pepcharge ccs train`."""
    parser = add_command(
        commands,
        "train",
        "train a CCS model (needs the ccs-train extra)",
        "pepcharge ccs train aligned/ccs.tsv -o model.npz --sizes 500 2000",
    )
    parser.add_argument("tables", type=Path, nargs=1, metavar="TABLE", help=MEASUREMENTS_HELP)
    _add_data_options(parser)
    _add_training_options(parser)
    parser.set_defaults(target="ccs")
    set_step(parser, "train")


def add_train_charge(commands: Any) -> None:
    """Add `pepcharge ccs train-charge`."""
    parser = add_command(
        commands,
        "train-charge",
        "train a model of the most abundant charge (needs the ccs-train extra)",
        "pepcharge ccs train-charge results/runs/*/csd.tsv -o charge.npz",
    )
    parser.add_argument(
        "tables", type=Path, nargs="+", metavar="TABLE", help="csd.tsv files or search results"
    )
    _add_data_options(parser)
    _add_training_options(parser)
    parser.set_defaults(target="charge")
    set_step(parser, "train")


def _add_data_options(parser: argparse.ArgumentParser) -> None:
    add_fixed(parser)
    add_output(parser, "NPZ", "the model; checkpoints, tables and a figure go beside it")
    add_q_value(parser)
    parser.add_argument(
        "--exclude",
        type=Path,
        action="append",
        default=[],
        metavar="TABLE",
        help="keep out every sequence in this table or search result; may be repeated",
    )
    parser.add_argument(
        "--sizes",
        type=whole_number(100, 1_000_000_000),
        nargs="+",
        default=[],
        metavar="ROWS",
        help="also train on this many rows, to show error against training size",
    )


def _add_training_options(parser: argparse.ArgumentParser) -> None:
    for name, (convert, meaning) in _NUMERIC_SETTINGS.items():
        flag = "--" + name.replace("_", "-")
        add_number(parser, flag, convert, getattr(TrainingSettings, name), meaning)
    parser.add_argument(
        "--bfloat16", action="store_true", help="faster on processors that have this number type"
    )
    parser.add_argument("--threads", type=whole_number(1, MAX_THREADS), default=1, metavar="N")
    parser.add_argument("--device", choices=["cpu", "cuda"], default="cpu")
    parser.add_argument("--credit", default="", help="whose data this is, stored in the model")
