"""Steps that study a trained model: its accuracy, its reasons, and a whole proteome."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from pepcharge.chemistry.digestion import find_enzyme
from pepcharge.chemistry.peptide import checked_fixed
from pepcharge.companions.ccs import attribution
from pepcharge.companions.ccs.accuracy import (
    accuracy_table,
    compare,
    error_histogram,
    training_overlap,
)
from pepcharge.companions.ccs.evidence import read_cross_sections
from pepcharge.companions.ccs.extras import require
from pepcharge.companions.ccs.figures import predicted as figures
from pepcharge.companions.ccs.model import load_model, model_files
from pepcharge.companions.ccs.notices import report_flags, report_free_cysteines, say
from pepcharge.companions.ccs.prediction import predict_ccs
from pepcharge.companions.ccs.proteome import digest_proteome, predict_proteome, umap_view
from pepcharge.companions.ccs.queries import read_queries, read_sequences
from pepcharge.companions.ccs.search_results import is_search_result
from pepcharge.companions.ccs.sequences import sequence_key
from pepcharge.companions.ccs.settings import Q_VALUE
from pepcharge.companions.ccs.steps import contents
from pepcharge.companions.ccs.steps.outputs import records, write_results
from pepcharge.companions.marks import is_simulated
from pepcharge.readers.fasta import read_fasta
from pepcharge.support.errors import InputError
from pepcharge.support.own_files import check_outputs, own_files


def evaluate(
    table: Path,
    folder: Path,
    model_path: Path | None = None,
    fixed: str | None = None,
    threads: int = 1,
    q_value: float = Q_VALUE,
) -> list[dict[str, Any]]:
    names = ("errors", "accuracy", "error_histogram")
    check_outputs([table, *model_files(model_path)], folder=folder, contents=contents.EVALUATE)
    model = load_model(model_path)
    peptides, charges, measured = read_cross_sections(table, fixed, q_value)
    texts = pd.Series([peptide.proforma for peptide in peptides], name="peptide")
    predicted = predict_ccs(model, texts.tolist(), charges.tolist(), threads=threads)
    _need_predictions(predicted, table)
    if not is_search_result(table):
        report_free_cysteines(texts)
    errors = compare(charges, measured, predicted["ccs"].to_numpy())
    accuracy, histogram = accuracy_table(errors), error_histogram(errors)
    sequences = [sequence_key(peptide.sequence) for peptide in peptides]
    seen = model.trained_on(sequences)
    accuracy = accuracy.merge(training_overlap(errors, sequences, seen), on="charge")
    _report_overlap(accuracy.iloc[0])
    errors = pd.concat([texts, errors, predicted["ccs_flag"]], axis=1).assign(in_training=seen)
    write_results(
        folder,
        dict(zip(names, (errors, accuracy, histogram), strict=True)),
        {"accuracy": figures.accuracy(errors, accuracy, histogram)},
        is_simulated(table) or bool(model.about.get("simulated")),
    )
    return records(accuracy)


def explain(
    table: Path,
    folder: Path,
    model_path: Path | None = None,
    fixed: str | None = None,
    samples: int = 32,
    seed: int = 0,
    threads: int = 1,
) -> None:
    names = ("attributions", "residues", "residue_correlations")
    check_outputs([table, *model_files(model_path)], folder=folder, contents=contents.EXPLAIN)
    model, asked = load_model(model_path), read_queries(table, fixed)
    if len(asked.peptides) > attribution.MAX_IONS:
        raise InputError(table, f"it has over {attribution.MAX_IONS:,} rows", "Explain a sample.")
    values = attribution.attribute(
        model, asked.peptides, asked.charges, asked.fixed, samples, seed, threads
    )
    values["ccs_flag"] = asked.flags(values["ccs_flag"], values["row"].to_numpy() - 1)
    _need_predictions(values.drop_duplicates("row"), table)
    asked.report_free_cysteines()
    residues = attribution.residue_summary(values)
    correlations = attribution.residue_correlations(residues)
    write_results(
        folder,
        dict(zip(names, (values, residues, correlations), strict=True)),
        {"attributions": figures.attributions(values, residues, correlations)},
        is_simulated(table) or bool(model.about.get("simulated")),
    )


def proteome(
    fasta: Path,
    folder: Path,
    *,
    model_path: Path | None = None,
    charge_model_path: Path | None = None,
    charges: Sequence[int] = (2, 3),
    enzyme: str = "trypsin",
    missed_cleavages: int = 0,
    min_length: int = 7,
    max_length: int = 55,
    fixed: str = "Carbamidomethyl (C)",
    measured: Path | None = None,
    umap: int = 0,
    threads: int = 1,
) -> dict[str, Any]:
    if umap:
        map_files = contents.UMAP
    else:
        # An earlier call's map would pass for a map of this proteome, so it is removed below.
        map_files = {name: contents.UMAP[name] for name in own_files(folder, contents.UMAP)}
    inputs = [fasta, *model_files(model_path), charge_model_path, measured]
    check_outputs(inputs, folder=folder, contents=contents.PROTEOME | map_files)
    if umap:
        require("umap", "ccs-umap")
    model = load_model(model_path)
    charge_model = load_model(charge_model_path, "charge") if charge_model_path else None
    proteins = read_fasta(fasta)
    lengths = (min_length, max_length)
    peptides = digest_proteome(
        proteins, find_enzyme(enzyme), missed_cleavages, lengths, checked_fixed(fixed)
    )
    if peptides.empty:
        raise InputError(
            fasta,
            f"it gives no peptide of {min_length} to {max_length} residues",
            "Check the enzyme and the lengths.",
        )
    sequences = peptides.pop("sequence")
    if measured:
        seen = set(map(sequence_key, read_sequences([measured])))
        peptides["measured"] = sequences.map(sequence_key).isin(seen)
    ions = predict_proteome(peptides, model, charge_model or charges, threads)
    ions = ions.round({"ccs": 2, "mz": 5})
    _need_predictions(ions, fasta)
    tables, drawn = {"proteome": ions}, {}
    if umap:
        tables["umap"] = umap_view(ions, model, umap)
        drawn["umap"] = figures.universe(tables["umap"])
    simulated = (
        proteins[0][0].startswith("simulated_")
        or any(used.about.get("simulated") for used in (model, charge_model) if used)
        or bool(measured and is_simulated(measured))
    )
    for name in own_files(folder, map_files):
        (folder / name).unlink()
    write_results(folder, tables, drawn, simulated)
    summary = {
        "simulated": simulated,
        "proteins": len(proteins),
        "peptides": len(peptides),
        "predicted_ions": int(ions["ccs"].notna().sum()),
    }
    return summary | ({"measured_peptides": int(peptides["measured"].sum())} if measured else {})


def _report_overlap(overall: pd.Series) -> None:
    if pd.isna(seen := overall["sequences_in_training"]):
        say("this model does not list its training sequences, so some of these may be among them.")
    else:
        caution = " Errors on those are too kind." if seen else ""
        say(f"{seen:,} of {overall['sequences']:,} sequences were in training.{caution}")


def _need_predictions(table: pd.DataFrame, source: Path) -> None:
    if table["ccs"].isna().all():
        raise InputError(
            source,
            f"no row can be predicted (the first: {table['ccs_flag'].iloc[0]})",
            "`pepcharge ccs describe` lists what the model knows.",
        )
    report_flags(table["ccs"], table["ccs_flag"])
