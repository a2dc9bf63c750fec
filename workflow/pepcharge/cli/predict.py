"""`pepcharge predict`."""

import argparse
import gc
import math
import sys

from pepcharge import predict
from pepcharge.support.arguments import example, positive_int, share


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = example(
        "pepcharge predict peptides.tsv -o csds.tsv",
        "pepcharge predict human.fasta --like run1/csd.tsv --min-share 0.1 --mz-window 400 1000 "
        "-o precursors.tsv",
    )
    add = parser.add_argument
    add("peptides", metavar="PEPTIDES", help="a table with 'peptide', search results, or a FASTA")
    add("-o", "--output", metavar="FILE", required=True, help="TSV, or CSV if it ends in .csv")
    add("--like", metavar="CSD_TSV", help="fit the predictions to this run of yours")
    add("--min-share", metavar="P", type=share, help="list the precursors with at least this share")
    add(
        "--mz-window",
        "--mz-range",
        metavar=("LOW", "HIGH"),
        nargs=2,
        type=float,
        help="list the precursors inside it",
    )
    add("--fixed", metavar="MODS", help="such as 'Carbamidomethyl (C)', the default for a FASTA")
    add("--model", metavar="FILE", help="a study's own csd_model.npz (default: the shipped one)")
    add = parser.add_argument_group("for a FASTA").add_argument
    add("--enzyme", metavar="NAME", default="trypsin", help="default: %(default)s")
    add("--missed-cleavages", metavar="N", type=int, default=1, help="default: %(default)s")
    add(
        "--lengths",
        metavar=("MIN", "MAX"),
        nargs=2,
        type=positive_int,
        default=(7, 30),
        help="default: 7 30",
    )
    parser.set_defaults(handler=_predict)


def _predict(args: argparse.Namespace) -> None:
    gc.disable()  # millions of strings, and no cycles
    options = {name: value for name, value in vars(args).items() if name != "handler"}
    facts = predict(**options).attrs
    if facts["unread"]:
        print(f"warning: {facts['unread']:,} rows are no peptide in ProForma.", file=sys.stderr)
    if fit := facts["fit"]:
        further = " and further terms" * (fit.instrument.leanings is not None)
        print(
            f"Fitted to {fit.peptides:,} peptides of {args.like}: batch factor "
            f"{math.exp(fit.instrument.log_factor):.2g}{further}. Error on held-out peptides: "
            f"{fit.error_held_out:.3f} (mean total variation; {fit.error_before:.3f} without the "
            f"fit)."
        )
    if saving := facts.get("saving"):
        saved = saving.usual - saving.precursors
        print(
            f"{saving.precursors:,} precursors: {abs(saved):,} {'fewer' if saved >= 0 else 'more'} "
            f"than the {saving.usual:,} of 2+ to 4+{' in the window' * bool(args.mz_window)}. They "
            f"keep {saving.current_kept:.1%} of the predicted ion current; those keep "
            f"{saving.usual_current:.1%}."
        )
    print(
        f"{facts['peptides']:,} peptides, {facts['flagged']:,} of them flagged as outside the "
        f"training data, in {args.output}"
    )
