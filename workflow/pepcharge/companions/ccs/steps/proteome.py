"""The `proteome` step: predict every peptide of a FASTA file, and map them if asked to."""

import argparse
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from pepcharge.companions.ccs.extras import require
from pepcharge.companions.ccs.figures import predicted as figures
from pepcharge.companions.ccs.model import load_model, model_files
from pepcharge.companions.ccs.notices import check_predictions
from pepcharge.companions.ccs.proteome import digest_proteome, predict_proteome, umap_view
from pepcharge.companions.ccs.queries import read_sequences
from pepcharge.companions.ccs.sequences import sequence_key
from pepcharge.companions.ccs.settings import PROTEOME_CHARGES, Digestion
from pepcharge.companions.ccs.simulation import PROTEIN_PREFIX
from pepcharge.companions.ccs.steps import contents
from pepcharge.companions.ccs.steps.outputs import write_figures, write_tables
from pepcharge.companions.marks import is_simulated
from pepcharge.readers.fasta import read_fasta
from pepcharge.support.arguments import print_json
from pepcharge.support.errors import InputError
from pepcharge.support.own_files import Kind, check_outputs, own_files


def run_command(args: argparse.Namespace) -> None:
    """Run `pepcharge ccs proteome`."""
    digestion = Digestion(
        enzyme=args.enzyme,
        missed_cleavages=args.missed_cleavages,
        min_length=args.min_length,
        max_length=args.max_length,
        fixed=args.fixed,
    )
    summary = proteome(
        args.fasta,
        args.output,
        digestion,
        model_path=args.model,
        charge_model_path=args.charge_model,
        charges=args.charges,
        measured=args.measured,
        umap_ions=args.umap,
        threads=args.threads,
    )
    print_json(summary)


def proteome(
    fasta: Path,
    folder: Path,
    digestion: Digestion,
    *,
    model_path: Path | None = None,
    charge_model_path: Path | None = None,
    charges: Sequence[int] = PROTEOME_CHARGES,
    measured: Path | None = None,
    umap_ions: int = 0,
    threads: int = 1,
) -> dict[str, Any]:
    """Write proteome.tsv to the folder, and return counts of what it holds.

    A charge model takes the place of `charges`. The sequences of the table `measured` are marked.
    If `umap_ions` is not 0, that many ions are mapped in the files of `contents.UMAP`.
    """
    map_files = _map_files_to_replace(folder, umap_ions)
    inputs = [fasta, *model_files(model_path), charge_model_path, measured]
    check_outputs(inputs, folder=folder, contents=contents.PROTEOME | map_files)
    if umap_ions:
        require("umap", "ccs-umap")

    model = load_model(model_path)
    charge_model = load_model(charge_model_path, target="charge") if charge_model_path else None
    proteins = read_fasta(fasta)
    peptides = _peptide_table(proteins, digestion, fasta, measured)
    ions = predict_proteome(peptides, model, charges, charge_model, threads)
    ions = ions.round({"ccs": 2, "mz": 5})
    check_predictions(ions, fasta)

    tables = {"proteome": ions}
    drawn = {}
    if umap_ions:
        tables["umap"] = umap_view(ions, model, umap_ions)
        drawn["umap"] = figures.umap(tables["umap"])

    first_header, _ = proteins[0]
    simulated = (
        first_header.startswith(PROTEIN_PREFIX)
        or model.is_simulated
        or (charge_model is not None and charge_model.is_simulated)
        or (measured is not None and is_simulated(measured))
    )
    for name in own_files(folder, map_files):
        (folder / name).unlink()
    write_tables(folder, tables, simulated)
    write_figures(folder, drawn, simulated)

    summary = {
        "simulated": simulated,
        "proteins": len(proteins),
        "peptides": len(peptides),
        "predicted_ions": int(ions["ccs"].notna().sum()),
    }
    if measured is not None:
        summary["measured_peptides"] = int(peptides["measured"].sum())
    return summary


def _map_files_to_replace(folder: Path, umap_ions: int) -> dict[str, Kind]:
    """List the files of a map that this call writes or removes.

    Without a new map, that of an earlier call is removed, since it would pass for a map of this
    proteome. A user's file of the same name is then left alone.
    """
    if umap_ions:
        return contents.UMAP
    return {name: contents.UMAP[name] for name in own_files(folder, contents.UMAP)}


def _peptide_table(
    proteins: Sequence[tuple[str, str]], digestion: Digestion, fasta: Path, measured: Path | None
) -> pd.DataFrame:
    """Return each `peptide` with its `proteins`, and, given a table, whether it was `measured`."""
    peptides = digest_proteome(proteins, digestion)
    if peptides.empty:
        raise InputError(
            fasta,
            f"it gives no peptide of {digestion.min_length} to {digestion.max_length} residues",
            "Check the enzyme and the lengths.",
        )
    if measured is not None:
        measured_keys = {sequence_key(sequence) for sequence in read_sequences([measured])}
        peptides["measured"] = peptides["sequence"].map(sequence_key).isin(measured_keys)
    return peptides.drop(columns="sequence")
