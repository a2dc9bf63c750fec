"""The `align` step: put the runs of a study on one scale, and merge their cross sections."""

import argparse
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from pepcharge import __version__
from pepcharge.companions.ccs.alignment import align_runs, merge_runs, most_abundant
from pepcharge.companions.ccs.features import read_features
from pepcharge.companions.ccs.figures import measured as figures
from pepcharge.companions.ccs.notices import warn
from pepcharge.companions.ccs.precision import cv_histogram, run_correlations
from pepcharge.companions.ccs.settings import MIN_SHARED_IONS, Q_VALUE
from pepcharge.companions.ccs.steps import contents
from pepcharge.companions.ccs.steps.outputs import (
    SUMMARY_FORMAT_VERSION,
    json_records,
    write_figures,
    write_tables,
)
from pepcharge.companions.marks import is_simulated
from pepcharge.support.arguments import print_json
from pepcharge.support.files import write_json
from pepcharge.support.own_files import check_outputs


def run_command(args: argparse.Namespace) -> None:
    """Run `pepcharge ccs align`."""
    summary = align(
        args.evidence,
        args.output,
        fixed=args.fixed,
        min_shared=args.min_shared,
        reference=args.reference,
        q_value=args.q_value,
    )
    print_json(summary)


def align(
    evidence: Sequence[Path],
    folder: Path,
    *,
    fixed: str | None = None,
    min_shared: int = MIN_SHARED_IONS,
    reference: str | None = None,
    q_value: float = Q_VALUE,
) -> dict[str, Any]:
    """Write the files of `contents.ALIGN` to the folder, and return what alignment.json holds."""
    check_outputs(evidence, folder=folder, contents=contents.ALIGN)
    all_features, left_out = read_features(evidence, fixed, q_value=q_value)
    features = most_abundant(all_features)
    left_out["weaker feature of the same ion"] = len(all_features) - len(features)

    runs = align_runs(features, min_shared, reference)
    _warn_of_unaligned_runs(runs, min_shared)
    offset_of_run = runs.set_index("run")["offset"]
    features["aligned_ccs"] = features["ccs"] + features["run"].map(offset_of_run)
    merged = merge_runs(features)
    correlations = run_correlations(features)
    cvs = cv_histogram(merged)

    simulated = is_simulated(*evidence)
    summary = {
        "format_version": SUMMARY_FORMAT_VERSION,
        "pepcharge": __version__,
        "simulated": simulated,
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
        "medians": _medians(merged, correlations),
        "left_out": left_out,
    }
    tables = {
        "ccs": merged,
        "features": features,
        "runs": runs,
        "run_correlations": correlations,
        "cv_histogram": cvs,
    }
    figure = figures.precision(runs, correlations, cvs)
    write_tables(folder, tables, simulated)
    write_figures(folder, {"precision": figure}, simulated)
    write_json(summary, folder / "alignment.json")
    return summary


def _warn_of_unaligned_runs(runs: pd.DataFrame, min_shared: int) -> None:
    unaligned = runs.loc[runs["group"] > 1, "run"]
    if len(unaligned):
        warn(
            f"{len(unaligned)} of {len(runs)} runs, such as {unaligned.iloc[0]!r}, share fewer "
            f"than {min_shared} ions with the rest and stay unaligned; see group in runs.tsv."
        )


def _medians(merged: pd.DataFrame, correlations: pd.DataFrame) -> dict[str, object]:
    """Return the median CVs of the ions, and the median correlations of the pairs of runs."""
    medians = {
        "cv_percent": merged["cv_percent"].quantile(0.5),
        "unaligned_cv_percent": merged["unaligned_cv_percent"].quantile(0.5),
        "ccs_r": correlations["ccs_r"].quantile(0.5),
        "rt_r": correlations["rt_r"].quantile(0.5),
    }
    return json_records(pd.DataFrame([medians]))[0]
