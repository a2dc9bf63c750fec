"""`pepcharge ccs`: collisional cross sections."""

import argparse
from pathlib import Path
from typing import Any

from pepcharge.companions.ccs.commands import predict, train
from pepcharge.companions.ccs.commands.options import add_fixed, add_output, add_q_value, between
from pepcharge.support.arguments import add_command, example, positive_int, print_json


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = example("pepcharge ccs predict peptides.tsv -o predicted.tsv")
    commands = parser.add_subparsers(metavar="COMMAND", required=True)
    predict.configure(commands)
    _configure_measured(commands)
    train.configure(commands)


def _configure_measured(commands: Any) -> None:
    align = add_command(
        commands,
        "align",
        "align timsTOF runs and merge their cross sections",
        "pepcharge ccs align txt/evidence.txt -o aligned",
    )
    align.add_argument(
        "evidence",
        type=Path,
        nargs="+",
        help="search results, or tables of run, peptide, charge, intensity and ccs or 1/K0",
    )
    add_output(align, "DIR", "for ccs.tsv, runs.tsv, other tables and a figure")
    add_fixed(align)
    add_q_value(align)
    align.add_argument(
        "--min-shared",
        type=positive_int,
        default=5,
        metavar="N",
        help="ions that two groups of runs must share to be aligned (default: %(default)s)",
    )
    align.add_argument(
        "--reference", metavar="RUN", help="the run that stays put (default: offsets average zero)"
    )
    align.set_defaults(handler=_align)

    analyse = add_command(
        commands,
        "analyse",
        "trends, uniqueness and sequence effects of measured cross sections",
        "pepcharge ccs analyse aligned/ccs.tsv -o analysis",
    )
    analyse.add_argument(
        "table", type=Path, help="search results, or columns peptide, charge and ccs"
    )
    add_output(analyse, "DIR", "for tables and figures")
    add_fixed(analyse)
    add_q_value(analyse)
    analyse.add_argument(
        "--ppm",
        type=between(0.01, 1000),
        default=1.5,
        help="m/z tolerance for uniqueness (default: %(default)s)",
    )
    analyse.set_defaults(handler=_analyse)

    simulate = add_command(
        commands,
        "simulate",
        "write a simulated timsTOF study with a known truth",
        "pepcharge ccs simulate -o simulated",
    )
    add_output(simulate, "DIR", "for evidence.txt, a FASTA and the truth")
    for name, low, high, default in (("runs", 1, 500, 12), ("proteins", 5, 20_000, 120)):
        simulate.add_argument(
            f"--{name}",
            type=between(low, high, int),
            default=default,
            metavar="N",
            help="(default: %(default)s)",
        )
    simulate.add_argument("--seed", type=between(0, 1e9, int), default=0, metavar="N")
    simulate.set_defaults(handler=_simulate)


def _align(args: argparse.Namespace) -> None:
    from pepcharge.companions.ccs.steps.measured import align

    print_json(
        align(args.evidence, args.output, args.fixed, args.min_shared, args.reference, args.q_value)
    )


def _analyse(args: argparse.Namespace) -> None:
    from pepcharge.companions.ccs.steps.measured import analyse

    print_json(analyse(args.table, args.output, args.fixed, args.ppm, args.q_value))


def _simulate(args: argparse.Namespace) -> None:
    from pepcharge.companions.ccs.steps.measured import simulate

    simulate(args.output, args.runs, args.proteins, args.seed)
