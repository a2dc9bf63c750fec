"""The options of the commands that work on measured cross sections, without a model."""

from pathlib import Path
from typing import Any

from pepcharge.companions.ccs.commands.options import (
    MEASUREMENTS_HELP,
    add_fixed,
    add_number,
    add_output,
    add_q_value,
    add_seed,
    number,
    set_step,
    whole_number,
)
from pepcharge.companions.ccs.settings import (
    MIN_SHARED_IONS,
    SIMULATED_PROTEINS,
    SIMULATED_RUNS,
    UNIQUENESS_PPM,
)
from pepcharge.support.arguments import add_command, positive_int


def add_align(commands: Any) -> None:
    """Add `pepcharge ccs align`."""
    parser = add_command(
        commands,
        "align",
        "align timsTOF runs and merge their cross sections",
        "pepcharge ccs align txt/evidence.txt -o aligned",
    )
    parser.add_argument(
        "evidence",
        type=Path,
        nargs="+",
        help="search results, or tables of run, peptide, charge, intensity and ccs or 1/K0",
    )
    add_output(parser, "DIR", "for ccs.tsv, runs.tsv, other tables and a figure")
    add_fixed(parser)
    add_q_value(parser)
    add_number(
        parser,
        "--min-shared",
        positive_int,
        MIN_SHARED_IONS,
        "ions that two groups of runs must share to be aligned",
    )
    parser.add_argument(
        "--reference", metavar="RUN", help="the run that stays put (default: offsets average zero)"
    )
    set_step(parser, "align")


def add_analyse(commands: Any) -> None:
    """Add `pepcharge ccs analyse`."""
    parser = add_command(
        commands,
        "analyse",
        "trends, uniqueness and sequence effects of measured cross sections",
        "pepcharge ccs analyse aligned/ccs.tsv -o analysis",
    )
    parser.add_argument("table", type=Path, help=MEASUREMENTS_HELP)
    add_output(parser, "DIR", "for tables and figures")
    add_fixed(parser)
    add_q_value(parser)
    parser.add_argument(
        "--ppm",
        type=number(0.01, 1000),
        default=UNIQUENESS_PPM,
        help="m/z tolerance for uniqueness (default: %(default)s)",
    )
    set_step(parser, "analyse")


def add_simulate(commands: Any) -> None:
    """Add `pepcharge ccs simulate`."""
    parser = add_command(
        commands,
        "simulate",
        "write a simulated timsTOF study with a known truth",
        "pepcharge ccs simulate -o simulated",
    )
    add_output(parser, "DIR", "for evidence.txt, a FASTA and the truth")
    add_number(parser, "--runs", whole_number(1, 500), SIMULATED_RUNS)
    add_number(parser, "--proteins", whole_number(5, 20_000), SIMULATED_PROTEINS)
    add_seed(parser)
    set_step(parser, "simulate")
