"""The arguments of `pepcharge rrf` and its five commands, which `handlers.py` carries out."""

import argparse
import importlib
from pathlib import Path
from typing import Any

from pepcharge.companions.rrf.settings import DEFAULT_MIN_R2, FitSettings
from pepcharge.support.arguments import add_command, example, share

_ENERGIES_HELP = "tables of energy series, or lists of .xvg and .edr files"


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the commands to the parser of `pepcharge rrf`."""
    parser.epilog = example("pepcharge rrf example -o demo")
    parser.set_defaults(handler=_run_subcommand)
    commands = parser.add_subparsers(dest="subcommand", metavar="COMMAND", required=True)
    _add_example_command(commands)
    _add_response_command(commands)
    _add_descriptors_command(commands)
    _add_fit_command(commands)
    _add_predict_command(commands)


def _run_subcommand(args: argparse.Namespace) -> None:
    """Load the handlers only now, so that --help needs none of the scientific libraries."""
    handlers = importlib.import_module("pepcharge.companions.rrf.handlers")
    getattr(handlers, f"run_{args.subcommand}")(args)


def _add_example_command(commands: Any) -> None:
    parser = add_command(
        commands, "example", "write a simulated study to try", "pepcharge rrf example -o demo"
    )
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="DIR")


def _add_response_command(commands: Any) -> None:
    parser = add_command(
        commands,
        "response",
        "response factors from peak areas and concentrations",
        "pepcharge rrf response demo/areas.tsv -o responses.tsv",
    )
    parser.add_argument("areas", type=Path, help="columns: code, concentration, area")
    _add_min_r2_option(parser)
    _add_output_file_option(parser)


def _add_descriptors_command(commands: Any) -> None:
    parser = add_command(
        commands,
        "descriptors",
        "percentiles and spreads of energy series",
        "pepcharge rrf descriptors demo/energies.tsv -o descriptors.tsv",
    )
    parser.add_argument("energies", type=Path, nargs="+", help=_ENERGIES_HELP)
    parser.add_argument(
        "--percentiles", type=_percentile, nargs="+", metavar="P", help="default: the paper's"
    )
    _add_force_field_option(parser)
    _add_output_file_option(parser)


def _add_fit_command(commands: Any) -> None:
    parser = add_command(
        commands,
        "fit",
        "fit and validate a model, and print its scores as JSON",
        "pepcharge rrf fit compounds.csv",
        "pepcharge rrf fit demo/compounds.tsv --areas demo/areas.tsv \\",
        "    --energies demo/energies.tsv --select -o fit",
    )
    parser.add_argument(
        "table", type=Path, help="one row per compound: code, log_rrf and the terms"
    )
    parser.add_argument(
        "-o", "--output", type=Path, metavar="DIR", help="write the model, tables and figures"
    )
    parser.add_argument(
        "--areas", type=Path, metavar="FILE", help="take log_rrf from these peak areas"
    )
    _add_fit_settings(parser)
    parser.add_argument(
        "--show", metavar="CODE", help="the compound whose series is drawn (default: the first)"
    )
    _add_min_r2_option(parser)
    _add_energies_option(parser)
    _add_force_field_option(parser)


def _add_fit_settings(parser: argparse.ArgumentParser) -> None:
    """Add an option for each field of FitSettings, under that field's name."""
    defaults = FitSettings()
    parser.add_argument(
        "--select", action="store_true", help="choose terms by Monte Carlo search and p-value"
    )
    parser.add_argument(
        "--terms", nargs="+", metavar="NAME", help="the terms to fit (default: the paper's)"
    )
    parser.add_argument(
        "--properties", nargs="*", metavar="NAME", help="columns that selection may add"
    )
    parser.add_argument(
        "--max-penalty", type=float, metavar="P", help="fit those with penalty_total under P"
    )
    parser.add_argument(
        "--folds", type=int, metavar="K", help="default: the table's fold column, else 10"
    )
    parser.add_argument(
        "--draws",
        type=int,
        default=defaults.draws,
        metavar="N",
        help="Monte Carlo draws per partner (default: %(default)s)",
    )
    parser.add_argument(
        "--shuffles",
        type=int,
        default=defaults.shuffles,
        metavar="N",
        help="rounds of y-randomisation (default: %(default)s)",
    )
    parser.add_argument(
        "--seed",
        type=int,
        default=defaults.seed,
        metavar="N",
        help="of draws, folds and shuffles (default: %(default)s)",
    )


def _add_predict_command(commands: Any) -> None:
    parser = add_command(
        commands,
        "predict",
        "predict response factors, or concentrations from peak areas",
        "pepcharge rrf predict fit/model.json demo/compounds.tsv --energies demo/energies.tsv \\",
        "    --areas demo/samples.tsv -o concentrations.tsv",
    )
    parser.add_argument("model", type=Path, help="model.json from fit")
    parser.add_argument("table", type=Path, help="one row per compound, with the model's terms")
    parser.add_argument(
        "--areas",
        type=Path,
        metavar="FILE",
        help="give these peaks a concentration; columns: code, area, optionally sample",
    )
    _add_energies_option(parser)
    _add_force_field_option(parser)
    _add_output_file_option(parser)


def _add_min_r2_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--min-r2",
        type=share,
        default=DEFAULT_MIN_R2,
        metavar="R2",
        help="leave out calibration curves under this (default: %(default)s)",
    )


def _add_energies_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--energies", type=Path, nargs="+", metavar="FILE", help=_ENERGIES_HELP)


def _add_force_field_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--force-field", metavar="NAME", help="for tables without a force_field column"
    )


def _add_output_file_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("-o", "--output", type=Path, metavar="FILE", help="default: print")


def _percentile(text: str) -> float:
    """Read a number from 0 to 100, rounded to the decimals that a term's name can hold."""
    return round(share(text, 100), 3)
