"""Choosing the runs, and the pairs of runs, that stand for a study in its figures and claims.

The configured ones come first. The rules for the rest are also stated in docs/analysis.md.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from pepcharge.readers.run_names import MEMBER_SEPARATOR

_FLOW_COLUMN = "flow_nl_min"


class RunPair(NamedTuple):
    """Two merged runs, of which the second is batch-corrected to match the first."""

    reference: str
    corrected: str


def representative_runs(runs: pd.DataFrame, configured: Sequence[str]) -> list[str]:
    """Name the merged runs that stand for the study's sources, the main one first.

    The `configured` runs come first. Each source that they leave out adds its run with most CSDs.
    Larger sources come before smaller ones, and censored ones come last.
    """
    chosen = []
    for name in configured:
        merged_run = _merged_run_named(name, runs)
        if merged_run is not None and merged_run not in chosen:
            chosen.append(merged_run)
    chosen_sources = runs.loc[runs["run"].isin(chosen), "source"]

    candidates = runs.assign(source_csds=runs.groupby("source")["csds"].transform("sum"))
    candidates = candidates[(runs["csds"] > 0) & ~runs["source"].isin(chosen_sources)]
    candidates = candidates.sort_values(
        ["censored", "source_csds", "csds", "run"], ascending=[True, False, False, True]
    )
    best_of_each_source = candidates.drop_duplicates("source")
    return chosen + list(best_of_each_source["run"])


def batch_pairs(
    runs: pd.DataFrame, errors: pd.DataFrame, configured: Sequence[Sequence[str]]
) -> list[RunPair]:
    """Choose up to two pairs of runs for Figure S2, from among the pairs in `errors`.

    The `configured` pairs come first. Otherwise the first pair is the one that differs most in flow
    rate or, failing that, in beta. The second is the pair of different sources with most common
    peptides.
    """
    chosen = _configured_pairs(runs, errors, configured)

    flow = flow_rates(runs)
    source = runs.set_index("run")["source"]
    flow_difference = errors["run_a"].map(flow) - errors["run_b"].map(flow)
    candidates = errors.assign(
        flow_difference=flow_difference.astype(float).abs().fillna(0),
        batch_effect=np.abs(np.log(errors["beta"].astype(float))),
        different_sources=errors["run_a"].map(source) != errors["run_b"].map(source),
    )
    if len(chosen) == 0:
        _add_best_pair(chosen, candidates, ["flow_difference", "batch_effect"], flow)
    if len(chosen) == 1:
        _add_best_pair(chosen, candidates, ["different_sources", "common"], flow)
    return chosen


def flow_rates(runs: pd.DataFrame) -> pd.Series:
    """Return each run's flow rate in nL/min, indexed by run. It is NaN if the sheet gives none."""
    columns = [name for name in runs if name.lower().replace(" ", "_") == _FLOW_COLUMN]
    if not columns:
        return pd.Series(np.nan, index=runs["run"])
    with_decimal_points = runs[columns[0]].str.replace(",", ".")
    return pd.to_numeric(with_decimal_points, errors="coerce").set_axis(runs["run"])


def _configured_pairs(
    runs: pd.DataFrame, errors: pd.DataFrame, configured: Sequence[Sequence[str]]
) -> list[RunPair]:
    """Keep those of the configured pairs whose runs have been compared."""
    compared = [set(pair) for pair in zip(errors["run_a"], errors["run_b"], strict=True)]
    pairs = []
    for first_name, second_name in configured:
        reference = _merged_run_named(first_name, runs)
        corrected = _merged_run_named(second_name, runs)
        if reference and corrected and {reference, corrected} in compared:
            pairs.append(RunPair(reference, corrected))
    return pairs


def _add_best_pair(
    chosen: list[RunPair], candidates: pd.DataFrame, criteria: list[str], flow: pd.Series
) -> None:
    """Append to `chosen` the new pair that is highest in the columns `criteria`, if any is new."""
    taken = [set(pair) for pair in chosen]
    ranked = candidates.sort_values(criteria, ascending=False, kind="stable")
    for run_a, run_b in zip(ranked["run_a"], ranked["run_b"], strict=True):
        if {run_a, run_b} in taken:
            continue
        # As in the paper, the run of higher flow is the reference.
        if flow[run_b] > flow[run_a]:
            chosen.append(RunPair(reference=run_b, corrected=run_a))
        else:
            chosen.append(RunPair(reference=run_a, corrected=run_b))
        return


def _merged_run_named(name: str, runs: pd.DataFrame) -> str | None:
    """Find the merged run that has this name, or a fraction of this name, and has CSDs."""
    with_csds = runs[runs["csds"] > 0]
    for merged_run, members in zip(with_csds["run"], with_csds["members"], strict=True):
        if name == merged_run or name in members.split(MEMBER_SEPARATOR):
            return str(merged_run)
    return None
