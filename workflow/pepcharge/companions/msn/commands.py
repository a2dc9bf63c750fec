"""`pepcharge msn`: sequencing peptide mixtures from 2D MS/MS."""

import argparse
import math
from pathlib import Path
from typing import TYPE_CHECKING

from pepcharge.support.arguments import add_command, example, positive_int, print_json
from pepcharge.support.own_files import check_outputs

if TYPE_CHECKING:
    from pepcharge.companions.msn.alphabet import Shift

MODIFICATIONS = ("phospho", "acetyl", "amide")


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = example("pepcharge msn sequence '556>425>397>278>221' '556>336>205>177>120'")
    commands = parser.add_subparsers(metavar="COMMAND", required=True)

    sequence = add_command(
        commands,
        "sequence",
        "ranked sequences from MSn paths of one molecular ion, as JSON",
        "pepcharge msn sequence '556>425>397>278>221' '556>336>205>177>120'",
    )
    sequence.add_argument("paths", nargs="+", metavar="PATH", help="m/z joined by >, in quotes")
    _add_sequencing(sequence)
    sequence.set_defaults(handler=_sequence)

    ions = add_command(
        commands,
        "ions",
        "propose a 2D spectrum's molecular ions from their adducts, as JSON",
        "pepcharge msn ions spectrum.csv",
    )
    _add_spectrum(ions)
    ions.set_defaults(handler=_ions)

    analyse = add_command(
        commands,
        "analyse",
        "fragmentation trees, paths and sequences of the peptides in a 2D spectrum",
        "pepcharge msn analyse spectrum.csv --ions 556 570 574 -o enkephalins",
    )
    _add_spectrum(analyse)
    _add_output(analyse)
    add = analyse.add_argument
    add("--ions", nargs="+", type=_amount, default=[], metavar="MZ", help="MH+ (default: proposed)")
    add(
        "--method",
        choices=("adopt", "published"),
        default="adopt",
        help="adopt adds to the published partition the products of ions that one peptide owns",
    )
    add("--t1", type=_amount, help="percentile from which any ion joins (95; published: 40)")
    add(
        "--t2",
        type=_amount,
        help="percentile above which it joins its best match (10; published: 0)",
    )
    add("--paths", type=positive_int, default=5, metavar="N", help="paths for each peptide (5)")
    add("--no-figures", action="store_true", help="write only the tables")
    _add_sequencing(analyse)
    analyse.set_defaults(handler=_analyse)

    simulate = add_command(
        commands,
        "simulate",
        "write a simulated 2D spectrum of a mixture, and its truth",
        "pepcharge msn simulate --peptides YGGFL YAGFL YGGFM -o mixture",
    )
    content = simulate.add_mutually_exclusive_group()
    content.add_argument("--peptides", nargs="+", metavar="SEQUENCE", help="unmodified peptides")
    content.add_argument(
        "--random", type=positive_int, default=5, metavar="N", help="so many random ones (5)"
    )
    simulate.add_argument("--noise", choices=("none", "low", "high"), default="low", help="(low)")
    simulate.set_defaults(handler=_simulate)

    evaluate = add_command(
        commands,
        "evaluate",
        "precision and recall of the partition on simulated mixtures",
        "pepcharge msn evaluate -o evaluation",
    )
    evaluate.add_argument(
        "--samples",
        type=positive_int,
        default=50,
        metavar="N",
        help="mixtures a setting to test on; as many others choose the thresholds (50)",
    )
    evaluate.set_defaults(handler=_evaluate)
    for command in (simulate, evaluate):
        command.add_argument("--seed", type=positive_int, default=1, metavar="N", help="(1)")
        _add_output(command)


def _amount(text: str) -> float:
    try:
        if 0 <= float(text) < math.inf:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"{text!r} is not a number of 0 or more")


def _add_output(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="DIR")


def _add_spectrum(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("spectrum", type=Path, help="a table with precursor_mz and product_mz")
    parser.add_argument(
        "--min-intensity",
        type=_amount,
        default=0,
        metavar="X",
        help="keep the rows whose intensity is above this (0)",
    )


def _add_sequencing(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--modifications",
        nargs="+",
        choices=(*MODIFICATIONS, "none"),
        default=MODIFICATIONS,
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


def _shifts(args: argparse.Namespace) -> "tuple[Shift, ...]":
    from pepcharge.companions.msn.alphabet import chosen_shifts

    return chosen_shifts(set(args.modifications) - {"none"}, args.shift)


def _sequence(args: argparse.Namespace) -> None:
    from pepcharge.companions.msn.sequencing import parse_path, sequence

    print_json(sequence([parse_path(text) for text in args.paths], _shifts(args), args.top))


def _ions(args: argparse.Namespace) -> None:
    from pepcharge.companions.msn.graph import propose_molecular_ions
    from pepcharge.companions.msn.spectra import read_spectrum

    spectrum = read_spectrum(args.spectrum, args.min_intensity)
    proposed = propose_molecular_ions(spectrum.graph).to_dict("records")
    print_json({"simulated": spectrum.simulated, "rows": spectrum.rows, "molecular_ions": proposed})


def _analyse(args: argparse.Namespace) -> None:
    from pepcharge.companions.msn import outputs
    from pepcharge.companions.msn.mixture import Settings, analyse
    from pepcharge.companions.msn.spectra import read_spectrum

    outputs.check_analysis_folder(args.spectrum, args.output, with_figures=not args.no_figures)
    settings = Settings(args.method, args.t1, args.t2, args.paths, args.top)
    spectrum = read_spectrum(args.spectrum, args.min_intensity)
    analysis = analyse(spectrum, args.ions, _shifts(args), settings)
    outputs.remove_figures(args.output)
    outputs.write_analysis(analysis, args.output)
    if not args.no_figures:
        outputs.draw_analysis(args.output)
    if spectrum.simulated:
        print("Simulated data")
    for peptide in analysis.summary["peptides"]:
        found = peptide["sequences"]
        verdict = found[0]["pattern"] if found else peptide["notes"][0]
        doubt = "  (order not fixed)" if found and not peptide["order_fixed"] else ""
        print(f"m/z {peptide['molecular_ion_mz']}: {verdict}{doubt}")


def _simulate(args: argparse.Namespace) -> None:
    import numpy as np

    from pepcharge.companions.msn.outputs import SIMULATION_FILES, write_tables
    from pepcharge.companions.msn.simulation import NOISE, random_peptides, simulate_mixture

    check_outputs([], folder=args.output, contents=SIMULATION_FILES)
    rng = np.random.default_rng(args.seed)
    peptides = args.peptides or random_peptides(args.random, rng)
    mixture = simulate_mixture(peptides, NOISE[args.noise], rng)
    write_tables(mixture.tables(), args.output, "simulated_")
    print(f"Simulated {len(mixture.signals)} signals: {args.output / 'simulated_spectrum.tsv'}")


def _evaluate(args: argparse.Namespace) -> None:
    from pepcharge.companions.msn.evaluation import SETTINGS, evaluate
    from pepcharge.companions.msn.outputs import EVALUATION_FILES, draw_evaluation, write_tables
    from pepcharge.support.progress import progress

    check_outputs([], folder=args.output, contents=EVALUATION_FILES)
    with progress("simulating", 2 * args.samples * len(SETTINGS), "mixture") as advance:
        tables = evaluate(args.samples, args.seed, advance)
    write_tables(tables, args.output)
    draw_evaluation(args.output)
    print(tables["thresholds"].to_string(index=False, na_rep="", float_format="{:.3g}".format))
