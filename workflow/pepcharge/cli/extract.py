"""The command `pepcharge extract`, which gives one run's CSDs without Snakemake."""

import argparse
import sys

from pepcharge.extraction.settings import RunSettings
from pepcharge.readers.settings import IdentificationSettings
from pepcharge.study.single_run import extract_to_folder
from pepcharge.support.arguments import example, positive_int, share
from pepcharge.support.log import log
from pepcharge.support.settings import validated


def configure(parser: argparse.ArgumentParser) -> None:
    """Give the command's parser its arguments and its handler."""
    parser.epilog = example(
        "pepcharge extract run1.mzML txt/evidence.txt -o run1",
        "pepcharge extract run2.raw psm.tsv -o run2 --method adaptive",
    )
    parser.add_argument(
        "spectra", metavar="SPECTRA", help="mzML, mzXML, mzMLb, Thermo .raw or Bruker .d"
    )
    parser.add_argument(
        "identifications", metavar="IDENTIFICATIONS", help="search results, or a plain table"
    )
    parser.add_argument(
        "-o", "--output", metavar="DIR", required=True, help="folder for csd.tsv and the rest"
    )
    parser.add_argument(
        "--run", metavar="NAME", help="the run's name in IDENTIFICATIONS (default: the file stem)"
    )
    parser.add_argument(
        "--method",
        choices=("published", "adaptive"),
        default="published",
        help="default: %(default)s",
    )
    parser.add_argument(
        "--threads", metavar="N", type=positive_int, help="default: every core, up to 8"
    )
    parser.add_argument(
        "--fixed",
        metavar="MODS",
        help="fixed modifications: 'Carbamidomethyl (C)', 'none', ... (default: from the files)",
    )
    parser.add_argument(
        "--q-value",
        metavar="Q",
        type=share,
        default=IdentificationSettings().q_value,
        help="keep matches up to this q-value (default: %(default)s)",
    )
    parser.set_defaults(handler=_extract)


def _extract(args: argparse.Namespace) -> None:
    log.propagate = False  # alphatims gives the root logger a handler, which would print our log
    chosen = {
        "method": args.method,
        "identifications": {"q_value": args.q_value, "fixed_modifications": args.fixed},
    }
    settings = validated(RunSettings, chosen, "thresholds")
    result = extract_to_folder(
        args.spectra,
        args.identifications,
        args.output,
        settings,
        run=args.run,
        threads=args.threads,
        may_fork=True,
    )

    summary = result.summary
    for warning in summary["warnings"]:
        print(f"warning: {warning}", file=sys.stderr)
    label = " (simulated)" if summary["simulated"] else ""
    print(f"{summary['csds']} CSDs from {summary['peptides']} peptides{label}, in {args.output}")
