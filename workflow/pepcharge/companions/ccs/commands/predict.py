"""The options of the commands that use a trained model."""

from pathlib import Path
from typing import Any

from pepcharge.companions.ccs.commands.options import (
    MEASUREMENTS_HELP,
    add_fixed,
    add_model,
    add_number,
    add_output,
    add_q_value,
    add_seed,
    add_threads,
    set_step,
    whole_number,
)
from pepcharge.companions.ccs.settings import PROTEOME_CHARGES, SHAPLEY_SAMPLES, Digestion
from pepcharge.support.arguments import add_command, positive_int

_IONS_HELP = "search results, or columns peptide (ProForma) and charge"


def add_predict(commands: Any) -> None:
    """Add `pepcharge ccs predict`."""
    parser = add_command(
        commands,
        "predict",
        "add predicted cross sections to a table of peptides",
        "pepcharge ccs predict peptides.tsv -o predicted.tsv",
    )
    parser.add_argument("table", type=Path, help=_IONS_HELP)
    add_output(parser, "TSV", "the same rows with ccs and ccs_flag")
    parser.add_argument(
        "--mobility", action="store_true", help="also add mz and inverse_mobility (1/K0)"
    )
    add_model(parser)
    add_fixed(parser)
    add_threads(parser)
    parser.set_defaults(target="ccs")
    set_step(parser, "predict")


def add_predict_charge(commands: Any) -> None:
    """Add `pepcharge ccs predict-charge`."""
    parser = add_command(
        commands,
        "predict-charge",
        "add the most abundant charge to a table of peptides",
        "pepcharge ccs predict-charge peptides.tsv --model charge.npz -o charged.tsv",
    )
    parser.add_argument("table", type=Path, help="search results, or a column peptide (ProForma)")
    add_output(parser, "TSV", "the same rows with charge, charge_probability and charge_flag")
    parser.add_argument(
        "--model", type=Path, required=True, metavar="NPZ", help="a model from `train-charge`"
    )
    add_fixed(parser)
    add_threads(parser)
    parser.set_defaults(target="charge")
    set_step(parser, "predict")


def add_evaluate(commands: Any) -> None:
    """Add `pepcharge ccs evaluate`."""
    parser = add_command(
        commands,
        "evaluate",
        "compare predicted with measured cross sections",
        "pepcharge ccs evaluate aligned/ccs.tsv -o accuracy",
    )
    parser.add_argument("table", type=Path, help=MEASUREMENTS_HELP)
    add_output(parser, "DIR", "for tables and a figure")
    add_q_value(parser)
    add_model(parser)
    add_fixed(parser)
    add_threads(parser)
    set_step(parser, "evaluate")


def add_explain(commands: Any) -> None:
    """Add `pepcharge ccs explain`."""
    parser = add_command(
        commands,
        "explain",
        "each residue's Shapley share of a predicted cross section",
        "pepcharge ccs explain peptides.tsv -o explained",
    )
    parser.add_argument("table", type=Path, help=_IONS_HELP)
    add_output(parser, "DIR", "for tables and a figure")
    add_number(
        parser,
        "--samples",
        whole_number(1, 2000),
        SHAPLEY_SAMPLES,
        "random reference sequences per ion",
    )
    add_seed(parser)
    add_model(parser)
    add_fixed(parser)
    add_threads(parser)
    set_step(parser, "explain")


def add_proteome(commands: Any) -> None:
    """Add `pepcharge ccs proteome`."""
    parser = add_command(
        commands,
        "proteome",
        "predict every peptide of a FASTA file",
        "pepcharge ccs proteome human.fasta -o human --charge-model charge.npz --umap 20000",
    )
    parser.add_argument("fasta", type=Path)
    add_output(parser, "DIR", "for proteome.tsv and the UMAP view")
    add_model(parser)

    choice_of_charges = parser.add_mutually_exclusive_group()
    usual_charges = " ".join(str(charge) for charge in PROTEOME_CHARGES)
    choice_of_charges.add_argument(
        "--charges",
        type=positive_int,
        nargs="+",
        default=PROTEOME_CHARGES,
        metavar="Z",
        help=f"(default: {usual_charges})",
    )
    choice_of_charges.add_argument(
        "--charge-model", type=Path, metavar="NPZ", help="take each peptide's likeliest charge"
    )

    parser.add_argument("--enzyme", default=Digestion.enzyme, help="(default: %(default)s)")
    add_number(parser, "--missed-cleavages", whole_number(0, 5), Digestion.missed_cleavages)
    add_number(parser, "--min-length", whole_number(1, 200), Digestion.min_length)
    add_number(parser, "--max-length", whole_number(1, 200), Digestion.max_length)
    add_fixed(parser, Digestion.fixed)

    parser.add_argument(
        "--measured",
        type=Path,
        metavar="TABLE",
        help="mark the sequences of this table or search result",
    )
    parser.add_argument(
        "--umap",
        type=whole_number(100, 1_000_000),
        default=0,
        metavar="IONS",
        help="map a sample of this many ions (needs the ccs-umap extra)",
    )
    add_threads(parser)
    set_step(parser, "proteome")


def add_describe(commands: Any) -> None:
    """Add `pepcharge ccs describe`."""
    parser = add_command(
        commands, "describe", "what a model knows and how it was made", "pepcharge ccs describe"
    )
    add_model(parser)
    set_step(parser, "describe")
