"""`pepcharge ccs train` and `train-charge`."""

import argparse
from dataclasses import fields
from pathlib import Path
from typing import Any

from pepcharge.companions.ccs.commands.options import add_fixed, add_output, add_q_value, between
from pepcharge.companions.ccs.settings import MAX_HIDDEN, MAX_LAYERS, Settings
from pepcharge.support.arguments import add_command, positive_int, print_json


def configure(commands: Any) -> None:
    train = add_command(
        commands,
        "train",
        "train a CCS model (needs the ccs-train extra)",
        "pepcharge ccs train aligned/ccs.tsv -o model.npz --sizes 500 2000",
    )
    train.add_argument(
        "tables",
        type=Path,
        nargs=1,
        metavar="TABLE",
        help="search results, or columns peptide, charge and ccs",
    )
    add_fixed(train)
    _add_training_options(train)
    train.set_defaults(handler=_train, target="ccs")

    charge = add_command(
        commands,
        "train-charge",
        "train a model of the most abundant charge (needs the ccs-train extra)",
        "pepcharge ccs train-charge results/runs/*/csd.tsv -o charge.npz",
    )
    charge.add_argument(
        "tables", type=Path, nargs="+", metavar="TABLE", help="csd.tsv files or search results"
    )
    add_fixed(charge)
    _add_training_options(charge)
    charge.set_defaults(handler=_train, target="charge")


def _add_training_options(parser: argparse.ArgumentParser) -> None:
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
        type=between(100, 1e9, int),
        nargs="+",
        default=[],
        metavar="ROWS",
        help="also train on this many rows, to show error against training size",
    )
    for name, kind, meaning in (
        ("hidden", between(1, MAX_HIDDEN, int), "LSTM units per direction; the paper has 500"),
        ("layers", between(1, MAX_LAYERS, int), "bidirectional layers"),
        ("embedding", between(1, 256, int), "numbers per residue"),
        ("epochs", positive_int, "passes over the data"),
        ("batch", positive_int, "most rows per step"),
        ("learning_rate", between(1e-6, 1), "at its peak"),
        ("validation", between(0.001, 0.5), "share of sequences held out"),
        ("min_examples", positive_int, "rows needed to learn a modification or charge"),
        ("seed", between(0, 1e9, int), "of the split, the weights and the order"),
    ):
        parser.add_argument(
            f"--{name.replace('_', '-')}",
            type=kind,
            default=getattr(Settings, name),
            metavar="N",
            help=f"{meaning} (default: %(default)s)",
        )
    parser.add_argument(
        "--bfloat16", action="store_true", help="faster on processors that have this number type"
    )
    parser.add_argument("--threads", type=between(1, 256, int), default=1, metavar="N")
    parser.add_argument("--device", choices=["cpu", "cuda"], default="cpu")
    parser.add_argument("--credit", default="", help="whose data this is, stored in the model")


def _train(args: argparse.Namespace) -> None:
    from pepcharge.companions.ccs.steps.train import train

    summary = train(
        args.target,
        args.tables,
        args.output,
        Settings(**{field.name: getattr(args, field.name) for field in fields(Settings)}),
        fixed=args.fixed,
        exclude=args.exclude,
        sizes=args.sizes,
        threads=args.threads,
        device=args.device,
        credit=args.credit,
        q_value=args.q_value,
    )
    print_json(summary)
