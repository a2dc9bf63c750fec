"""Steps on measured cross sections: simulate, align, analyse."""

import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from pepcharge import __version__
from pepcharge.companions.ccs import alignment, analyses
from pepcharge.companions.ccs.evidence import read_cross_sections, read_features
from pepcharge.companions.ccs.figures import measured as figures
from pepcharge.companions.ccs.settings import Q_VALUE
from pepcharge.companions.ccs.simulation import simulate_study
from pepcharge.companions.ccs.steps import contents
from pepcharge.companions.ccs.steps.outputs import marked, records, write_results
from pepcharge.companions.marks import is_simulated
from pepcharge.support.files import write_json, write_text
from pepcharge.support.own_files import check_outputs


def simulate(folder: Path, runs: int = 12, proteins: int = 120, seed: int = 0) -> None:
    check_outputs([], folder=folder, contents=contents.SIMULATE)
    evidence = folder / "evidence.txt"
    study = simulate_study(runs, proteins, seed)
    chosen = np.random.default_rng(seed).permutation(len(study.ions))[:40]
    # Not `write_table`, which would guard the + of a decoy against spreadsheets.
    write_text(marked(study.evidence, True).to_csv(sep="\t", index=False), evidence)
    tables = {
        "true_ions": study.ions,
        "true_offsets": study.offsets,
        "peptides": study.ions.iloc[chosen][["peptide", "charge"]],
    }
    write_results(folder, tables, {}, simulated=True)
    fasta = "".join(f">{name}\n{sequence}\n" for name, sequence in study.proteins)
    write_text(fasta, folder / "simulated.fasta")


def align(
    evidence: Sequence[Path],
    folder: Path,
    fixed: str | None = None,
    min_shared: int = 5,
    reference: str | None = None,
    q_value: float = Q_VALUE,
) -> dict[str, Any]:
    names = ("ccs", "features", "runs", "run_correlations", "cv_histogram")
    check_outputs(evidence, folder=folder, contents=contents.ALIGN)
    read, left_out = read_features(evidence, fixed, q_value=q_value)
    features = alignment.most_abundant(read)
    runs = alignment.align_runs(features, min_shared, reference)
    features["aligned_ccs"] = features["ccs"] + features["run"].map(runs.set_index("run")["offset"])
    merged = alignment.merge_runs(features)
    correlations, cvs = alignment.run_correlations(features), alignment.cv_histogram(merged)
    if (apart := runs.loc[runs["group"] > 1, "run"]).size:
        print(
            f"pepcharge: {len(apart)} of {len(runs)} runs, such as {apart.iloc[0]!r}, share fewer "
            f"than {min_shared} ions with the rest and stay unaligned; see group in runs.tsv.",
            file=sys.stderr,
        )
    medians = merged[["cv_percent", "unaligned_cv_percent"]].join(
        correlations[["ccs_r", "rt_r"]], how="outer"
    )
    summary = {
        "format_version": 1,
        "pepcharge": __version__,
        "simulated": is_simulated(*evidence),
        "parameters": {
            "fixed": fixed,
            "min_shared": min_shared,
            "reference": reference,
            "q_value": q_value,
        },
        "runs": len(runs),
        "groups": int(runs["group"].max()),
        "features": len(features),
        "ions": len(merged),
        "repeated_ions": int((merged["runs"] > 1).sum()),
        "medians": records(medians.quantile([0.5]))[0],
        "left_out": left_out | {"weaker feature of the same ion": len(read) - len(features)},
    }
    tables = dict(zip(names, (merged, features, runs, correlations, cvs), strict=True))
    figure = figures.precision(runs, correlations, cvs)
    write_results(folder, tables, {"precision": figure}, is_simulated(*evidence))
    write_json(summary, folder / "alignment.json")
    return summary


def analyse(
    table: Path, folder: Path, fixed: str | None = None, ppm: float = 1.5, q_value: float = Q_VALUE
) -> dict[str, Any]:
    names = (
        *("ions", "trends", "uniqueness", "determinants", "determinant_bins"),
        *("lysine_pairs", "lysine_shifts"),
    )
    drawn = ("landscape", "determinants", "lysine_shifts")
    check_outputs([table], folder=folder, contents=contents.ANALYSE)
    peptides, charges, ccs = read_cross_sections(table, fixed, q_value)
    ions = analyses.describe_ions(peptides, charges, ccs)
    trends, ions["deviation_percent"] = analyses.fit_trends(ions)
    unique = analyses.uniqueness(ions, ppm)
    correlations, bins = analyses.determinants(ions)
    pairs = analyses.lysine_pairs(ions, peptides)
    shifts = analyses.lysine_shifts(pairs)
    tables = (ions, trends, unique, correlations, bins, pairs, shifts)
    pictures = (
        figures.landscape(ions, trends, unique),
        figures.determinants(ions, trends, bins),
        figures.lysine_shifts(shifts),
    )
    summary = {
        "format_version": 1,
        "pepcharge": __version__,
        "simulated": is_simulated(table),
        "ions": len(ions),
        "trends": records(trends),
        "uniqueness": records(unique[unique["ccs_tolerance_percent"].isin([1.5, 50])]),
        "determinants": records(correlations),
        "lysc_against_lysn": records(
            shifts[["charge", "pairs", "median_percent"]].drop_duplicates()
        ),
    }
    write_results(
        folder,
        dict(zip(names, tables, strict=True)),
        dict(zip(drawn, pictures, strict=True)),
        is_simulated(table),
    )
    write_json(summary, folder / "analysis.json")
    return summary
