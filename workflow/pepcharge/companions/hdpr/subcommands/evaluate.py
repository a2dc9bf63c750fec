"""`pepcharge hdpr evaluate` tabulates what each filter would have lost and gained in a search."""

import argparse
import sys

from pepcharge.companions.hdpr.contents import EVALUATION_FILES
from pepcharge.companions.hdpr.evaluate import evaluate_search
from pepcharge.companions.hdpr.outputs import save_gain_figure
from pepcharge.companions.hdpr.rule import TABLE_1_DA, TABLE_1_PPM, rules_for
from pepcharge.support.files import is_same_file
from pepcharge.support.own_files import check_outputs
from pepcharge.support.tables import write_table


def run(args: argparse.Namespace) -> None:
    """Write or print the table of gains, with the notes on it going to stderr."""
    _check_outputs(args)
    if args.da or args.ppm:
        rules = rules_for(args.da, args.ppm, args.denominator)
    else:
        rules = rules_for(TABLE_1_DA, TABLE_1_PPM, args.denominator)
    table, notes = evaluate_search(
        args.identifications, args.spectra, rules, fdr=args.fdr, run=args.run, fixed=args.fixed
    )
    for note in notes:
        print(f"pepcharge: {note}", file=sys.stderr)
    if args.figures:
        save_gain_figure(table, args.figures)
    if args.output:
        write_table(table, args.output)
    else:
        table.to_csv(sys.stdout, sep="\t", index=False, float_format="%.10g", lineterminator="\n")


def _check_outputs(args: argparse.Namespace) -> None:
    named = [args.output]
    if args.output and args.figures and is_same_file(args.output, args.figures / "gains.tsv"):
        named = []  # the figure's table is the same table, so the two do not collide
    inputs = [args.identifications, *args.spectra]
    check_outputs(inputs, named=named, folder=args.figures, contents=EVALUATION_FILES)
