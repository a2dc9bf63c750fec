"""`pepcharge show`."""

import argparse
from pathlib import Path

from pepcharge.support.arguments import example
from pepcharge.support.errors import InputError


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = example("pepcharge show results/runs/run1 LVNELTEFAK -o peptide.png")
    add = parser.add_argument
    add("folder", metavar="RUN_FOLDER", type=Path, help="a folder with csd.tsv and scans.parquet")
    add("peptide", metavar="PEPTIDE", help="in ProForma; a bare sequence finds its modified forms")
    add("-o", "--output", metavar="FILE", type=Path, required=True, help=".png, .pdf or .svg")
    parser.set_defaults(handler=_show)


def _show(args: argparse.Namespace) -> None:
    from pepcharge.analysis.evidence import read_evidence
    from pepcharge.extraction.results.storage import RUN_FILES
    from pepcharge.figures.evidence import draw
    from pepcharge.figures.style import save_figure
    from pepcharge.support.own_files import check_outputs

    if args.output.suffix.lower() not in (".png", ".pdf", ".svg"):
        raise InputError(args.output, "this is no kind of picture", "End it in .png, .pdf or .svg.")
    check_outputs([args.folder / name for name in RUN_FILES], named=[args.output])
    summary, forms = read_evidence(args.folder, args.peptide)
    save_figure(draw(summary, forms), [args.output], simulated=summary["simulated"])
    for form in forms:
        print(f"{form.peptide}: {form.verdict}")
    print(f"Drawn in {args.output}")
