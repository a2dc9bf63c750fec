"""The arguments and the help of `pepcharge hdpr`. What each command does is in `subcommands/`."""

import argparse
import importlib
from pathlib import Path
from typing import Any

from pepcharge.companions.hdpr.rule import DENOMINATOR, TOLERANCE_DA, Rule
from pepcharge.support.arguments import add_command, example, positive_int


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the commands of `pepcharge hdpr` to its parser."""
    parser.epilog = example(
        "pepcharge hdpr simulate example", "pepcharge hdpr fit example/simulated.fasta"
    )
    parser.set_defaults(handler=_run_subcommand)
    commands = parser.add_subparsers(dest="subcommand", metavar="COMMAND", required=True)
    _add_fit(commands)
    _add_filter(commands)
    _add_evaluate(commands)
    _add_exclusion_list(commands)
    _add_simulate(commands)


def rule_from_options(args: argparse.Namespace) -> Rule:
    """Return the rule that --da or --ppm, and --denominator, describe."""
    if args.ppm is None:
        return Rule(args.da, "Da", args.denominator)
    return Rule(args.ppm, "ppm", args.denominator)


def _run_subcommand(args: argparse.Namespace) -> None:
    """Load only the chosen command, so that --help needs none of the scientific libraries."""
    name = args.subcommand.replace("-", "_")
    module = importlib.import_module(f"pepcharge.companions.hdpr.subcommands.{name}")
    module.run(args)


def _add_fit(commands: Any) -> None:
    parser = add_command(
        commands,
        "fit",
        "find the denominator and tolerances of a proteome, as JSON",
        "pepcharge hdpr fit human.fasta --figures figures",
        "pepcharge hdpr fit human.fasta --variable 'Phospho (STY)' --modified-only",
    )
    parser.add_argument("fasta", type=Path, metavar="FASTA", help="proteins, plain or gzipped")
    parser.add_argument("--enzyme", default="trypsin", help="default: trypsin, not before proline")
    parser.add_argument("--missed-cleavages", type=int, default=0, metavar="N", help="default: 0")
    parser.add_argument(
        "--fixed",
        action="append",
        metavar="MODS",
        help="Unimod names with sites, separated by ';', or none (default: 'Carbamidomethyl (C)')",
    )
    parser.add_argument(
        "--variable",
        action="append",
        metavar="MODS",
        help="for each, a peptide with a site counts again, carrying one",
    )
    parser.add_argument(
        "--modified-only", action="store_true", help="count only those, as after an enrichment"
    )
    parser.add_argument(
        "--min-length", type=positive_int, default=5, metavar="N", help="residues (default: 5)"
    )
    parser.add_argument("--min-mass", type=float, default=600, metavar="DA", help="default: 600")
    parser.add_argument("--max-mass", type=float, default=4000, metavar="DA", help="default: 4000")
    parser.add_argument(
        "--coverage", type=float, default=0.95, help="share within the tolerances (default: 0.95)"
    )
    parser.add_argument(
        "--denominator", type=float, help="take the tolerances at this one, not the fitted one"
    )
    parser.add_argument(
        "--figures", type=Path, metavar="DIR", help="draw three figures, with their tables"
    )


def _add_filter(commands: Any) -> None:
    parser = add_command(
        commands,
        "filter",
        "keep the spectra of an MGF whose precursors look like peptides",
        "pepcharge hdpr filter run1.mgf -o kept.mgf --da 0.2",
    )
    parser.add_argument("mgf", type=Path, metavar="MGF", help="plain or gzipped")
    parser.add_argument(
        "-o", "--output", type=Path, required=True, metavar="MGF", help="gzipped if named .gz"
    )
    parser.add_argument("--rejected", type=Path, metavar="MGF", help="write the other spectra here")
    _add_rule_options(parser)


def _add_evaluate(commands: Any) -> None:
    parser = add_command(
        commands,
        "evaluate",
        "tabulate what each filter would have lost and could have gained in a search",
        "pepcharge hdpr evaluate run1.pepXML",
        "pepcharge hdpr evaluate txt/msms.txt --spectra run1.raw -o gains.tsv --figures figures",
    )
    parser.add_argument(
        "identifications", type=Path, metavar="RESULTS", help="spectrum matches of a search"
    )
    parser.add_argument(
        "--spectra",
        type=Path,
        nargs="+",
        default=[],
        metavar="SPECTRA",
        help="the searched files (MGF, mzML, mzXML, mzMLb, .raw or .d), to count the spectra "
        "that RESULTS leaves out",
    )
    parser.add_argument(
        "--run", metavar="NAME", help="use one run of RESULTS (default: all, pooled)"
    )
    parser.add_argument(
        "--fdr", type=float, default=0.01, help="highest q-value of a PSM (default: 0.01)"
    )
    parser.add_argument(
        "--fixed", metavar="MODS", help="the search's fixed modifications, if RESULTS hides them"
    )
    parser.add_argument(
        "--da", type=float, nargs="+", default=[], help="default: 0.1 0.15 0.2 0.25"
    )
    parser.add_argument("--ppm", type=float, nargs="+", default=[], help="default: 75 100 125 150")
    _add_denominator_option(parser)
    parser.add_argument(
        "-o", "--output", type=Path, metavar="TABLE", help="TSV or .csv (default: print TSV)"
    )
    parser.add_argument("--figures", type=Path, metavar="DIR", help="draw the table")


def _add_exclusion_list(commands: Any) -> None:
    parser = add_command(
        commands,
        "exclusion-list",
        "write the m/z windows that the rule rejects at one charge, as CSV",
        "pepcharge hdpr exclusion-list --charge 2 --da 0.2 -o exclusion.csv",
    )
    parser.add_argument("--charge", type=positive_int, default=2, help="default: 2")
    _add_rule_options(parser)
    parser.add_argument("--min-mz", type=float, default=400, metavar="MZ", help="default: 400")
    parser.add_argument("--max-mz", type=float, default=2000, metavar="MZ", help="default: 2000")
    parser.add_argument(
        "--layout", choices=("plain", "q-exactive"), default="plain", help="default: plain"
    )
    parser.add_argument("-o", "--output", type=Path, metavar="CSV", help="default: print it")
    parser.add_argument("--figures", type=Path, metavar="DIR", help="draw the first windows")


def _add_simulate(commands: Any) -> None:
    parser = add_command(
        commands,
        "simulate",
        "write a simulated FASTA, MGF and pepXML to try the other commands on",
        "pepcharge hdpr simulate example",
    )
    parser.add_argument("folder", type=Path, metavar="DIR")
    parser.add_argument("--seed", type=positive_int, default=1, help="default: 1")


def _add_rule_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_mutually_exclusive_group()
    group.add_argument(
        "--da", type=float, default=TOLERANCE_DA, help="tolerance in Da (default: %(default)s)"
    )
    group.add_argument("--ppm", type=float, help="tolerance in ppm of the neutral mass instead")
    _add_denominator_option(parser)


def _add_denominator_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--denominator",
        type=float,
        default=DENOMINATOR,
        help="from `fit` (default: %(default)g, published for human tryptic peptides)",
    )
