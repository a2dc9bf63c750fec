"""The `evaluate` step: compare a model's predictions with measured cross sections."""

import argparse
from pathlib import Path
from typing import Any

import pandas as pd

from pepcharge.companions.ccs.accuracy import (
    accuracy_table,
    compare,
    error_histogram,
    training_overlap,
)
from pepcharge.companions.ccs.figures import predicted as figures
from pepcharge.companions.ccs.measurements import read_cross_sections
from pepcharge.companions.ccs.model import load_model, model_files
from pepcharge.companions.ccs.notices import check_predictions, report_free_cysteines, warn
from pepcharge.companions.ccs.prediction import predict_ccs
from pepcharge.companions.ccs.search_results import is_search_result
from pepcharge.companions.ccs.sequences import sequence_key
from pepcharge.companions.ccs.settings import Q_VALUE
from pepcharge.companions.ccs.steps import contents
from pepcharge.companions.ccs.steps.outputs import json_records, write_figures, write_tables
from pepcharge.companions.marks import is_simulated
from pepcharge.support.arguments import print_json
from pepcharge.support.own_files import check_outputs


def run_command(args: argparse.Namespace) -> None:
    """Run `pepcharge ccs evaluate`."""
    accuracy = evaluate(
        args.table,
        args.output,
        model_path=args.model,
        fixed=args.fixed,
        q_value=args.q_value,
        threads=args.threads,
    )
    print_json(accuracy)


def evaluate(
    table: Path,
    folder: Path,
    *,
    model_path: Path | None = None,
    fixed: str | None = None,
    q_value: float = Q_VALUE,
    threads: int = 1,
) -> list[dict[str, Any]]:
    """Write the files of `contents.EVALUATE` to the folder, and return the rows of accuracy.tsv."""
    check_outputs([table, *model_files(model_path)], folder=folder, contents=contents.EVALUATE)
    model = load_model(model_path)
    peptides, charges, measured_ccs = read_cross_sections(table, fixed, q_value)
    texts = [peptide.proforma for peptide in peptides]
    predicted = predict_ccs(model, texts, charges.tolist(), threads=threads)
    check_predictions(predicted, table)
    if not is_search_result(table):
        report_free_cysteines(pd.Series(texts))

    errors = compare(charges, measured_ccs, predicted["ccs"].to_numpy())
    histogram = error_histogram(errors)
    sequences = [sequence_key(peptide.sequence) for peptide in peptides]
    in_training = model.trained_on(sequences)
    overlap = training_overlap(errors, sequences, in_training)
    accuracy = accuracy_table(errors).merge(overlap, on="charge")
    _report_overlap(all_charges=accuracy.iloc[0])

    errors.insert(0, "peptide", texts)
    errors["ccs_flag"] = predicted["ccs_flag"]
    errors["in_training"] = in_training
    figure = figures.accuracy(errors, accuracy, histogram)
    simulated = is_simulated(table) or model.is_simulated
    tables = {"errors": errors, "accuracy": accuracy, "error_histogram": histogram}
    write_tables(folder, tables, simulated)
    write_figures(folder, {"accuracy": figure}, simulated)
    return json_records(accuracy)


def _report_overlap(all_charges: pd.Series) -> None:
    seen = all_charges["sequences_in_training"]
    if pd.isna(seen):
        warn("this model does not list its training sequences, so some of these may be among them.")
        return
    message = f"{seen:,} of {all_charges['sequences']:,} sequences were in training."
    if seen > 0:
        message += " Errors on those are too kind."
    warn(message)
