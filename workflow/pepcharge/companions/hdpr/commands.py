"""`pepcharge hdpr`: fit the half decimal place rule, filter by it, and judge the filter."""

import argparse
import sys
from pathlib import Path
from typing import Any

from pepcharge.companions.hdpr.rule import (
    DENOMINATOR,
    TABLE_DA,
    TABLE_PPM,
    TOLERANCE_DA,
    Rule,
    rules_for,
)
from pepcharge.support.arguments import add_command, example, positive_int, print_json
from pepcharge.support.own_files import check_outputs


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = example(
        "pepcharge hdpr simulate example", "pepcharge hdpr fit example/simulated.fasta"
    )
    commands = parser.add_subparsers(metavar="COMMAND", required=True)
    for add in (_add_fit, _add_filter, _add_evaluate, _add_exclusion_list, _add_simulate):
        add(commands)


def _add_fit(commands: Any) -> None:
    parser = add_command(
        commands,
        "fit",
        "find the denominator and tolerances of a proteome, as JSON",
        "pepcharge hdpr fit human.fasta --figures figures",
        "pepcharge hdpr fit human.fasta --variable 'Phospho (STY)' --modified-only",
    )
    add = parser.add_argument
    add("fasta", type=Path, metavar="FASTA", help="proteins, plain or gzipped")
    add("--enzyme", default="trypsin", help="default: trypsin, not before proline")
    add("--missed-cleavages", type=int, default=0, metavar="N", help="default: 0")
    add(
        "--fixed",
        action="append",
        metavar="MODS",
        help="Unimod names with sites, separated by ';', or none (default: 'Carbamidomethyl (C)')",
    )
    add(
        "--variable",
        action="append",
        metavar="MODS",
        help="for each, a peptide with a site counts again, carrying one",
    )
    add("--modified-only", action="store_true", help="count only those, as after an enrichment")
    add("--min-length", type=positive_int, default=5, metavar="N", help="residues (default: 5)")
    add("--min-mass", type=float, default=600, metavar="DA", help="default: 600")
    add("--max-mass", type=float, default=4000, metavar="DA", help="default: 4000")
    add("--coverage", type=float, default=0.95, help="share within the tolerances (default: 0.95)")
    add("--denominator", type=float, help="take the tolerances at this one, not the fitted one")
    add("--figures", type=Path, metavar="DIR", help="draw three figures, with their tables")
    parser.set_defaults(handler=_fit)


def _add_filter(commands: Any) -> None:
    parser = add_command(
        commands,
        "filter",
        "keep the spectra of an MGF whose precursors look like peptides",
        "pepcharge hdpr filter run1.mgf -o kept.mgf --da 0.2",
    )
    add = parser.add_argument
    add("mgf", type=Path, metavar="MGF", help="plain or gzipped")
    add("-o", "--output", type=Path, required=True, metavar="MGF", help="gzipped if named .gz")
    add("--rejected", type=Path, metavar="MGF", help="write the other spectra here")
    _add_rule(parser)
    parser.set_defaults(handler=_filter)


def _add_evaluate(commands: Any) -> None:
    parser = add_command(
        commands,
        "evaluate",
        "tabulate what each filter would have lost and could have gained in a search",
        "pepcharge hdpr evaluate run1.pepXML",
        "pepcharge hdpr evaluate txt/msms.txt --spectra run1.raw -o gains.tsv --figures figures",
    )
    add = parser.add_argument
    add("identifications", type=Path, metavar="RESULTS", help="spectrum matches of a search")
    add(
        "--spectra",
        type=Path,
        nargs="+",
        default=[],
        metavar="SPECTRA",
        help="the searched files (MGF, mzML, mzXML, mzMLb, .raw or .d), to count the spectra "
        "that RESULTS leaves out",
    )
    add("--run", metavar="NAME", help="use one run of RESULTS (default: all, pooled)")
    add("--fdr", type=float, default=0.01, help="highest q-value of a PSM (default: 0.01)")
    add("--fixed", metavar="MODS", help="the search's fixed modifications, if RESULTS hides them")
    add("--da", type=float, nargs="+", default=[], help="default: 0.1 0.15 0.2 0.25")
    add("--ppm", type=float, nargs="+", default=[], help="default: 75 100 125 150")
    _add_denominator(parser)
    add("-o", "--output", type=Path, metavar="TABLE", help="TSV or .csv (default: print TSV)")
    add("--figures", type=Path, metavar="DIR", help="draw the table")
    parser.set_defaults(handler=_evaluate)


def _add_exclusion_list(commands: Any) -> None:
    parser = add_command(
        commands,
        "exclusion-list",
        "write the m/z windows that the rule rejects at one charge, as CSV",
        "pepcharge hdpr exclusion-list --charge 2 --da 0.2 -o exclusion.csv",
    )
    add = parser.add_argument
    add("--charge", type=positive_int, default=2, help="default: 2")
    _add_rule(parser)
    add("--min-mz", type=float, default=400, metavar="MZ", help="default: 400")
    add("--max-mz", type=float, default=2000, metavar="MZ", help="default: 2000")
    add("--layout", choices=("plain", "q-exactive"), default="plain", help="default: plain")
    add("-o", "--output", type=Path, metavar="CSV", help="default: print it")
    add("--figures", type=Path, metavar="DIR", help="draw the first windows")
    parser.set_defaults(handler=_exclusion_list)


def _add_simulate(commands: Any) -> None:
    parser = add_command(
        commands,
        "simulate",
        "write a simulated FASTA, MGF and pepXML to try the other commands on",
        "pepcharge hdpr simulate example",
    )
    parser.add_argument("folder", type=Path, metavar="DIR")
    parser.add_argument("--seed", type=positive_int, default=1, help="default: 1")
    parser.set_defaults(handler=_simulate)


def _add_rule(parser: argparse.ArgumentParser) -> None:
    group = parser.add_mutually_exclusive_group()
    group.add_argument(
        "--da", type=float, default=TOLERANCE_DA, help="tolerance in Da (default: %(default)s)"
    )
    group.add_argument("--ppm", type=float, help="tolerance in ppm of the neutral mass instead")
    _add_denominator(parser)


def _add_denominator(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--denominator",
        type=float,
        default=DENOMINATOR,
        help="from `fit` (default: %(default)g, published for human tryptic peptides)",
    )


def _rule(args: argparse.Namespace) -> Rule:
    if args.ppm is None:
        return Rule(args.da, "Da", args.denominator)
    return Rule(args.ppm, "ppm", args.denominator)


def _fit(args: argparse.Namespace) -> None:
    from pepcharge.companions.hdpr import contents
    from pepcharge.companions.hdpr.fit import fit_proteome
    from pepcharge.companions.hdpr.peptidome import Digestion
    from pepcharge.companions.marks import is_simulated
    from pepcharge.readers.fasta import read_fasta

    check_outputs([args.fasta], folder=args.figures, contents=contents.FIT)
    digestion = Digestion(
        enzyme=args.enzyme,
        missed_cleavages=args.missed_cleavages,
        fixed="; ".join(args.fixed or [Digestion.fixed]),
        variable="; ".join(args.variable or [Digestion.variable]),
        modified_only=args.modified_only,
        min_length=args.min_length,
        min_mass=args.min_mass,
        max_mass=args.max_mass,
    )
    proteins, simulated = read_fasta(args.fasta), is_simulated(args.fasta)
    fit, summary = fit_proteome(proteins, args.fasta, digestion, args.coverage, args.denominator)
    if args.figures:
        from pepcharge.companions.hdpr.outputs import save_fit_figures

        save_fit_figures(fit, args.figures, simulated)
    print_json(summary | {"simulated": simulated})


def _filter(args: argparse.Namespace) -> None:
    from pepcharge.companions.hdpr.mgf import filter_mgf

    check_outputs([args.mgf], named=[args.output, args.rejected])
    print_json(filter_mgf(args.mgf, _rule(args), args.output, args.rejected))


def _evaluate(args: argparse.Namespace) -> None:
    from pepcharge.companions.hdpr import contents
    from pepcharge.companions.hdpr.evaluate import evaluate_search
    from pepcharge.support.files import is_same_file, write_table

    named = [args.output]
    if args.output and args.figures and is_same_file(args.output, args.figures / "gains.tsv"):
        named = []  # the figure's table is the same table, so the two do not collide
    inputs = [args.identifications, *args.spectra]
    check_outputs(inputs, named=named, folder=args.figures, contents=contents.EVALUATE)
    da, ppm = (args.da, args.ppm) if args.da or args.ppm else (TABLE_DA, TABLE_PPM)
    rules = rules_for(da, ppm, args.denominator)
    table, notes = evaluate_search(
        args.identifications, args.spectra, rules, args.fdr, args.run, args.fixed
    )
    for note in notes:
        print(f"pepcharge: {note}", file=sys.stderr)
    if args.figures:
        from pepcharge.companions.hdpr.outputs import save_gain_figure

        save_gain_figure(table, args.figures)
    if args.output:
        write_table(table, args.output)
    else:
        table.to_csv(sys.stdout, sep="\t", index=False, float_format="%.10g", lineterminator="\n")


def _exclusion_list(args: argparse.Namespace) -> None:
    from pepcharge.companions.hdpr import contents
    from pepcharge.companions.hdpr.exclusion import exclusion_csv, exclusion_windows
    from pepcharge.support.files import write_text

    check_outputs([], named=[args.output], folder=args.figures, contents=contents.EXCLUSION_LIST)
    rule = _rule(args)
    windows = exclusion_windows(rule, args.charge, args.min_mz, args.max_mz)
    text = exclusion_csv(windows, rule, args.layout)
    if args.figures:
        from pepcharge.companions.hdpr.outputs import save_exclusion_figure

        save_exclusion_figure(windows, rule, args.figures)
    if args.output:
        write_text(text, args.output)
    else:
        sys.stdout.write(text)
    if rule.unit == "Da":
        print(
            f"pepcharge: {len(windows):,} windows. Set the instrument's exclusion tolerance to "
            f"+/-{windows['tolerance_mz'].iloc[0]:.4f} m/z and select charge {args.charge}+ only.",
            file=sys.stderr,
        )


def _simulate(args: argparse.Namespace) -> None:
    from pepcharge.companions.hdpr import contents
    from pepcharge.companions.hdpr.simulate import write_example

    check_outputs([], folder=args.folder, contents=contents.SIMULATE)
    for path in write_example(args.folder, args.seed):
        print(path)
