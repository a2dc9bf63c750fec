"""The `explain` step: find each residue's share of the predicted cross sections of some ions."""

import argparse
from pathlib import Path

from pepcharge.companions.ccs import attribution
from pepcharge.companions.ccs.figures import explained as figures
from pepcharge.companions.ccs.model import load_model, model_files
from pepcharge.companions.ccs.notices import check_predictions
from pepcharge.companions.ccs.queries import read_queries
from pepcharge.companions.ccs.settings import SHAPLEY_SAMPLES
from pepcharge.companions.ccs.steps import contents
from pepcharge.companions.ccs.steps.outputs import write_figures, write_tables
from pepcharge.companions.marks import is_simulated
from pepcharge.support.errors import InputError
from pepcharge.support.own_files import check_outputs


def run_command(args: argparse.Namespace) -> None:
    """Run `pepcharge ccs explain`."""
    explain(
        args.table,
        args.output,
        model_path=args.model,
        fixed=args.fixed,
        samples=args.samples,
        seed=args.seed,
        threads=args.threads,
    )


def explain(
    table: Path,
    folder: Path,
    *,
    model_path: Path | None = None,
    fixed: str | None = None,
    samples: int = SHAPLEY_SAMPLES,
    seed: int = 0,
    threads: int = 1,
) -> None:
    """Write the files of `contents.EXPLAIN` to the folder."""
    check_outputs([table, *model_files(model_path)], folder=folder, contents=contents.EXPLAIN)
    model = load_model(model_path)
    queries = read_queries(table, fixed)
    if len(queries.peptides) > attribution.MAX_IONS:
        raise InputError(table, f"it has over {attribution.MAX_IONS:,} rows", "Explain a sample.")

    values = attribution.attribute(
        model, queries.peptides, queries.charges, queries.fixed, samples, seed, threads
    )
    query_rows = values["row"].to_numpy() - 1  # the column counts from 1
    values["ccs_flag"] = queries.explain_flags(values["ccs_flag"], query_rows)
    check_predictions(values.drop_duplicates("row"), table)
    queries.report_free_cysteines()

    residues = attribution.residue_summary(values)
    correlations = attribution.residue_correlations(residues)
    figure = figures.attributions(values, residues, correlations)
    simulated = is_simulated(table) or model.is_simulated
    tables = {"attributions": values, "residues": residues, "residue_correlations": correlations}
    write_tables(folder, tables, simulated)
    write_figures(folder, {"attributions": figure}, simulated)
