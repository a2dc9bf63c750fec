"""The `pepcharge ccs` commands that use a trained model."""

import argparse
from pathlib import Path
from typing import Any

from pepcharge.companions.ccs.commands.options import (
    add_fixed,
    add_model,
    add_output,
    add_q_value,
    add_threads,
    between,
)
from pepcharge.support.arguments import add_command, positive_int, print_json


def configure(commands: Any) -> None:
    predict = add_command(
        commands,
        "predict",
        "add predicted cross sections to a table of peptides",
        "pepcharge ccs predict peptides.tsv -o predicted.tsv",
    )
    predict.add_argument(
        "table", type=Path, help="search results, or columns peptide (ProForma) and charge"
    )
    add_output(predict, "TSV", "the same rows with ccs and ccs_flag")
    predict.add_argument(
        "--mobility", action="store_true", help="also add mz and inverse_mobility (1/K0)"
    )
    predict.set_defaults(handler=_predict)

    charge = add_command(
        commands,
        "predict-charge",
        "add the most abundant charge to a table of peptides",
        "pepcharge ccs predict-charge peptides.tsv --model charge.npz -o charged.tsv",
    )
    charge.add_argument("table", type=Path, help="search results, or a column peptide (ProForma)")
    add_output(charge, "TSV", "the same rows with charge, charge_probability and charge_flag")
    charge.add_argument(
        "--model", type=Path, required=True, metavar="NPZ", help="a model from `train-charge`"
    )
    add_fixed(charge)
    add_threads(charge)
    charge.set_defaults(handler=_predict_charge)

    evaluate = add_command(
        commands,
        "evaluate",
        "compare predicted with measured cross sections",
        "pepcharge ccs evaluate aligned/ccs.tsv -o accuracy",
    )
    evaluate.add_argument(
        "table", type=Path, help="search results, or columns peptide, charge and ccs"
    )
    add_output(evaluate, "DIR", "for tables and a figure")
    add_q_value(evaluate)
    evaluate.set_defaults(handler=_evaluate)

    explain = add_command(
        commands,
        "explain",
        "each residue's Shapley share of a predicted cross section",
        "pepcharge ccs explain peptides.tsv -o explained",
    )
    explain.add_argument(
        "table", type=Path, help="search results, or columns peptide (ProForma) and charge"
    )
    add_output(explain, "DIR", "for tables and a figure")
    explain.add_argument(
        "--samples",
        type=between(1, 2000, int),
        default=32,
        metavar="N",
        help="random reference sequences per ion (default: %(default)s)",
    )
    explain.add_argument("--seed", type=between(0, 1e9, int), default=0, metavar="N")
    explain.set_defaults(handler=_explain)

    for command in (predict, evaluate, explain):
        add_model(command)
        add_fixed(command)
        add_threads(command)
    _configure_proteome(commands)

    describe = add_command(
        commands, "describe", "what a model knows and how it was made", "pepcharge ccs describe"
    )
    add_model(describe)
    describe.set_defaults(handler=_describe)


def _configure_proteome(commands: Any) -> None:
    parser = add_command(
        commands,
        "proteome",
        "predict every peptide of a FASTA file",
        "pepcharge ccs proteome human.fasta -o human --charge-model charge.npz --umap 20000",
    )
    parser.add_argument("fasta", type=Path)
    add_output(parser, "DIR", "for proteome.tsv and the UMAP view")
    add_model(parser)
    charges = parser.add_mutually_exclusive_group()
    charges.add_argument(
        "--charges",
        type=positive_int,
        nargs="+",
        default=[2, 3],
        metavar="Z",
        help="(default: 2 3)",
    )
    charges.add_argument(
        "--charge-model", type=Path, metavar="NPZ", help="take each peptide's likeliest charge"
    )
    parser.add_argument("--enzyme", default="trypsin", help="(default: %(default)s)")
    for name, low, high, default in (
        ("missed-cleavages", 0, 5, 0),
        ("min-length", 1, 200, 7),
        ("max-length", 1, 200, 55),
    ):
        parser.add_argument(
            f"--{name}",
            type=between(low, high, int),
            default=default,
            metavar="N",
            help="(default: %(default)s)",
        )
    add_fixed(parser, "Carbamidomethyl (C)")
    parser.add_argument(
        "--measured",
        type=Path,
        metavar="TABLE",
        help="mark the sequences of this table or search result",
    )
    parser.add_argument(
        "--umap",
        type=between(100, 1e6, int),
        default=0,
        metavar="IONS",
        help="map a sample of this many ions (needs the ccs-umap extra)",
    )
    add_threads(parser)
    parser.set_defaults(handler=_proteome)


def _predict(args: argparse.Namespace) -> None:
    from pepcharge.companions.ccs.steps.predict import add_ccs

    add_ccs(args.table, args.output, args.model, args.fixed, args.mobility, args.threads)


def _predict_charge(args: argparse.Namespace) -> None:
    from pepcharge.companions.ccs.steps.predict import add_charge

    add_charge(args.table, args.output, args.model, args.fixed, args.threads)


def _evaluate(args: argparse.Namespace) -> None:
    from pepcharge.companions.ccs.steps.study_model import evaluate

    print_json(
        evaluate(args.table, args.output, args.model, args.fixed, args.threads, args.q_value)
    )


def _explain(args: argparse.Namespace) -> None:
    from pepcharge.companions.ccs.steps.study_model import explain

    explain(args.table, args.output, args.model, args.fixed, args.samples, args.seed, args.threads)


def _proteome(args: argparse.Namespace) -> None:
    from pepcharge.companions.ccs.steps.study_model import proteome

    summary = proteome(
        args.fasta,
        args.output,
        model_path=args.model,
        charge_model_path=args.charge_model,
        charges=args.charges,
        enzyme=args.enzyme,
        missed_cleavages=args.missed_cleavages,
        min_length=args.min_length,
        max_length=args.max_length,
        fixed=args.fixed,
        measured=args.measured,
        umap=args.umap,
        threads=args.threads,
    )
    print_json(summary)


def _describe(args: argparse.Namespace) -> None:
    from pepcharge.companions.ccs.model import describe, load_model

    print_json(describe(load_model(args.model, target=None)))
