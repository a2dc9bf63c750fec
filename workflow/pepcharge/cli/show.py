"""The command `pepcharge show`, which draws the readings behind one peptide's CSD."""

import argparse

from pepcharge.analysis.evidence import read_evidence
from pepcharge.extraction.run_files import RUN_FILES
from pepcharge.figures.evidence import draw
from pepcharge.figures.style import save_figure
from pepcharge.support.errors import InputError
from pepcharge.support.own_files import check_outputs


def run(args: argparse.Namespace) -> None:
    """Save the figure, and print the verdict on each modified form of the peptide."""
    if args.output.suffix.lower() not in (".png", ".pdf", ".svg"):
        raise InputError(args.output, "this is no kind of picture", "End it in .png, .pdf or .svg.")
    check_outputs([args.folder / name for name in RUN_FILES], named=[args.output])
    summary, forms = read_evidence(args.folder, args.peptide)
    save_figure(draw(summary, forms), [args.output], simulated=summary["simulated"])
    for form in forms:
        print(f"{form.peptide}: {form.verdict}")
    print(f"Drawn in {args.output}")
