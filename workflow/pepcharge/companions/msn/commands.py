"""The arguments and the help of `pepcharge msn`. What each command does is in `subcommands/`."""

import argparse
import importlib
import math
from pathlib import Path
from typing import Any

from pepcharge.support.arguments import add_command, example, positive_int

_MODIFICATIONS = ("phospho", "acetyl", "amide")  # the keys of modifications.BUILT_IN
_SEQUENCE_EXAMPLE = "pepcharge msn sequence '556>425>397>278>221' '556>336>205>177>120'"


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the commands of `pepcharge msn` to its parser."""
    parser.epilog = example(_SEQUENCE_EXAMPLE)
    parser.set_defaults(handler=_run_subcommand)
    commands = parser.add_subparsers(dest="subcommand", metavar="COMMAND", required=True)
    _add_sequence(commands)
    _add_ions(commands)
    _add_analyse(commands)
    _add_simulate(commands)
    _add_evaluate(commands)


def _run_subcommand(args: argparse.Namespace) -> None:
    """Load only the chosen command, so that --help needs none of the scientific libraries."""
    module = importlib.import_module(f"pepcharge.companions.msn.subcommands.{args.subcommand}")
    module.run(args)


def _add_sequence(commands: Any) -> None:
    parser = add_command(
        commands,
        "sequence",
        "ranked sequences from MSn paths of one molecular ion, as JSON",
        _SEQUENCE_EXAMPLE,
    )
    parser.add_argument("paths", nargs="+", metavar="PATH", help="m/z joined by >, in quotes")
    _add_sequencing_options(parser)


def _add_ions(commands: Any) -> None:
    parser = add_command(
        commands,
        "ions",
        "propose a 2D spectrum's molecular ions from their adducts, as JSON",
        "pepcharge msn ions spectrum.csv",
    )
    _add_spectrum_options(parser)


def _add_analyse(commands: Any) -> None:
    parser = add_command(
        commands,
        "analyse",
        "fragmentation trees, paths and sequences of the peptides in a 2D spectrum",
        "pepcharge msn analyse spectrum.csv --ions 556 570 574 -o enkephalins",
    )
    _add_spectrum_options(parser)
    _add_output_option(parser)
    parser.add_argument(
        "--ions",
        nargs="+",
        type=_non_negative_number,
        default=[],
        metavar="MZ",
        help="MH+ (default: proposed)",
    )
    parser.add_argument(
        "--method",
        choices=("adopt", "published"),
        default="adopt",
        help="adopt adds to the published partition the products of ions that one peptide owns",
    )
    parser.add_argument(
        "--t1",
        type=_non_negative_number,
        help="percentile from which any ion joins (95; published: 40)",
    )
    parser.add_argument(
        "--t2",
        type=_non_negative_number,
        help="percentile above which it joins its best match (10; published: 0)",
    )
    parser.add_argument(
        "--paths", type=positive_int, default=5, metavar="N", help="paths for each peptide (5)"
    )
    parser.add_argument("--no-figures", action="store_true", help="write only the tables")
    _add_sequencing_options(parser)


def _add_simulate(commands: Any) -> None:
    parser = add_command(
        commands,
        "simulate",
        "write a simulated 2D spectrum of a mixture, and its truth",
        "pepcharge msn simulate --peptides YGGFL YAGFL YGGFM -o mixture",
    )
    content = parser.add_mutually_exclusive_group()
    content.add_argument("--peptides", nargs="+", metavar="SEQUENCE", help="unmodified peptides")
    content.add_argument(
        "--random", type=positive_int, default=5, metavar="N", help="so many random ones (5)"
    )
    parser.add_argument("--noise", choices=("none", "low", "high"), default="low", help="(low)")
    _add_seed_option(parser)
    _add_output_option(parser)


def _add_evaluate(commands: Any) -> None:
    parser = add_command(
        commands,
        "evaluate",
        "precision and recall of the partition on simulated mixtures",
        "pepcharge msn evaluate -o evaluation",
    )
    parser.add_argument(
        "--samples",
        type=positive_int,
        default=50,
        metavar="N",
        help="mixtures a setting to test on; as many others choose the thresholds (50)",
    )
    _add_seed_option(parser)
    _add_output_option(parser)


def _add_seed_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--seed", type=positive_int, default=1, metavar="N", help="(1)")


def _add_output_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="DIR")


def _add_spectrum_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("spectrum", type=Path, help="a table with precursor_mz and product_mz")
    parser.add_argument(
        "--min-intensity",
        type=_non_negative_number,
        default=0,
        metavar="X",
        help="keep the rows whose intensity is above this (0)",
    )


def _add_sequencing_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--modifications",
        nargs="+",
        choices=(*_MODIFICATIONS, "none"),
        default=_MODIFICATIONS,
        help="those to consider (all three)",
    )
    parser.add_argument(
        "--shift",
        action="append",
        default=[],
        metavar="MASS[@SITE]",
        help="a further modification: 16@M, Oxidation@M, 28@N-term, or 14 on any residue;"
        " repeat it for several, and write a loss as --shift=-17@Q",
    )
    parser.add_argument(
        "--top", type=positive_int, default=20, metavar="N", help="sequences to report (20)"
    )


def _non_negative_number(text: str) -> float:
    try:
        number = float(text)
    except ValueError:
        number = math.nan
    if not 0 <= number < math.inf:
        raise argparse.ArgumentTypeError(f"{text!r} is not a number of 0 or more")
    return number
