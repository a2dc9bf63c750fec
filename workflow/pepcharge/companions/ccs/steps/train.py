"""The `train` and `train-charge` steps, which both need the ccs-train extra."""

import argparse
from collections.abc import Sequence
from dataclasses import fields
from pathlib import Path
from typing import Any

import pandas as pd

from pepcharge.chemistry.peptide import parse_proforma
from pepcharge.companions.ccs.examples import build_examples
from pepcharge.companions.ccs.extras import require
from pepcharge.companions.ccs.figures import predicted as figures
from pepcharge.companions.ccs.measurements import read_cross_sections, read_most_abundant_charges
from pepcharge.companions.ccs.model import Model
from pepcharge.companions.ccs.queries import read_sequences
from pepcharge.companions.ccs.settings import Q_VALUE, TrainingSettings
from pepcharge.companions.ccs.steps import contents
from pepcharge.companions.ccs.steps.outputs import write_figures, write_tables
from pepcharge.companions.marks import is_simulated
from pepcharge.support.arguments import print_json
from pepcharge.support.own_files import check_outputs


def run_command(args: argparse.Namespace) -> None:
    """Run `pepcharge ccs train` or `train-charge`."""
    # Each of the settings has an option of the same name.
    chosen = {field.name: getattr(args, field.name) for field in fields(TrainingSettings)}
    summary = train(
        args.target,
        args.tables,
        args.output,
        TrainingSettings(**chosen),
        fixed=args.fixed,
        exclude=args.exclude,
        sizes=args.sizes,
        threads=args.threads,
        device=args.device,
        credit=args.credit,
        q_value=args.q_value,
    )
    print_json(summary)


def train(
    target: str,
    tables: Sequence[Path],
    output: Path,
    settings: TrainingSettings,
    *,
    fixed: str | None = None,
    exclude: Sequence[Path] = (),
    sizes: Sequence[int] = (),
    threads: int = 1,
    device: str = "cpu",
    credit: str = "",
    q_value: float = Q_VALUE,
) -> dict[str, Any]:
    """Train a model, save it as `output`, and return its counts of rows and validation scores.

    The `target` is "ccs", for the cross sections of one table, or "charge", for the most abundant
    charges in several. The files of `contents.beside_model` are written too.
    """
    require("torch", "ccs-train")
    # This imports PyTorch, which is an optional dependency.
    from pepcharge.companions.ccs.training_run import fit_and_save

    side_files = contents.beside_model(output)
    check_outputs([*tables, *exclude], named=[output], folder=output.parent, contents=side_files)
    if target == "ccs":
        peptides, charges, ccs = read_cross_sections(tables[0], fixed, q_value)
    else:
        charge_of_peptide = read_most_abundant_charges(tables, fixed, q_value)
        peptides = [parse_proforma(text) for text in charge_of_peptide.index]
        charges = charge_of_peptide.to_numpy()
        ccs = None
    examples = build_examples(peptides, charges, ccs, settings, excluded=read_sequences(exclude))

    provenance = {"data": ", ".join(table.name for table in tables), "credit": credit}
    if is_simulated(*tables):
        provenance["simulated"] = "yes"
    model = fit_and_save(
        examples,
        settings,
        output,
        sizes=sizes,
        threads=threads,
        device=device,
        provenance=provenance,
    )
    _write_learning_curves(model, output)
    return {
        "simulated": model.is_simulated,
        "training_rows": model.about["training_rows"],
        "validation_rows": model.about["validation_rows"],
        **model.about["validation"],
    }


def _write_learning_curves(model: Model, model_path: Path) -> None:
    by_epoch = pd.DataFrame(model.about["history"])
    by_size = pd.DataFrame(model.about["training_sizes"])
    figure = figures.training(by_epoch, by_size, model.target)
    stem = model_path.stem
    tables = {f"{stem}.epochs": by_epoch, f"{stem}.sizes": by_size}
    write_tables(model_path.parent, tables, model.is_simulated)
    write_figures(model_path.parent, {f"{stem}.training": figure}, model.is_simulated)
