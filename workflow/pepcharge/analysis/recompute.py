"""The functions that recompute the paper's numbers from a study, for `claims.py`.

Each takes the study and returns a `Recomputed`. If the study cannot give the number, it raises
`TooFew` with the reason, which ends up in `claims.tsv`. Where the paper leaves a definition open,
docs/analysis.md states ours.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from pepcharge.analysis.choices import flow_rates
from pepcharge.analysis.fluctuations import gaps_by_charging
from pepcharge.analysis.study_tables import StudyTables, mean_charge_rmse
from pepcharge.support.errors import TooFew


class Recomputed(NamedTuple):
    """A study's value for a claim, and a few words on the data that it rests on."""

    value: float | str
    basis: str


class Range(NamedTuple):
    """A range of masses in Da, or of mean charges."""

    low: float
    high: float


class _FlowPair(NamedTuple):
    """Two runs that differ in flow rate, and the mean charges of their common peptides."""

    name: str
    table: pd.DataFrame  # as `StudyTables.batch_pair` returns it
    at_low_flow: pd.Series
    at_high_flow: pd.Series


# The data set


def dataset_count(study: StudyTables, source: str, column: str) -> Recomputed:
    """Look up one cell of the study's Table 1."""
    rows = study.dataset[study.dataset["source"] == source]
    if rows.empty:
        raise TooFew("the study has no source of this name")
    # The total is the last row, even if a user has named a source "Total".
    return Recomputed(int(rows[column].iloc[-1]), "Table 1")


def percent_in_regime(study: StudyTables, regime: str) -> Recomputed:
    """Give the percentage of all CSDs that are "under", "at" or "over" their basic site count."""
    if study.csds.empty:
        raise TooFew("no run has a CSD")
    in_regime = study.csds["regime"] == regime
    return Recomputed(100 * float(in_regime.mean()), f"{len(study.csds)} CSDs")


def replicate_error(study: StudyTables, analyser: str, column: str) -> Recomputed:
    """Give the mean error, in per cent, over the pairs of runs of one source and sample.

    `column` is "error", or "corrected_error" for the error after batch correction.
    """
    runs = study.runs.set_index("run")
    runs = runs[(runs["analyser"] == analyser) & (runs["sample"] != "")]
    errors = study.errors_in_name_order
    same_source = errors["run_a"].map(runs["source"]) == errors["run_b"].map(runs["source"])
    same_sample = errors["run_a"].map(runs["sample"]) == errors["run_b"].map(runs["sample"])
    replicates = errors[same_source & same_sample]
    if replicates.empty:
        raise TooFew(f"no {analyser} replicates share enough peptides")
    basis = f"mean over pairs (n = {len(replicates)})"
    return Recomputed(100 * float(replicates[column].mean()), basis)


def representative_fwhm(study: StudyTables) -> Recomputed:
    """Give the FWHM of the representative run's mass errors, in m/z."""
    run = study.representative_run()
    fwhm = study.runs.set_index("run").loc[run, "fwhm"]
    if pd.isna(fwhm):
        raise TooFew(f"{run} states none")
    return Recomputed(float(fwhm), run)


# Mass and sequence


def percent_with_mean_charge(
    study: StudyTables, basic_sites: int, mass: Range, mean_charge: Range
) -> Recomputed:
    """Give the percentage of a group of peptides whose mean charge lies strictly inside a range.

    The group is the representative run's peptides with this many basic sites and a mass in the
    given range, its ends included.
    """
    run = study.representative_run()
    csds = study.csds_of(run)
    group = csds[(csds["basic_sites"] == basic_sites) & csds["mass"].between(mass.low, mass.high)]
    if group.empty:
        raise TooFew(f"{run} has no such peptide")
    inside = group["mean_charge"].between(mean_charge.low, mean_charge.high, inclusive="neither")
    return Recomputed(100 * float(inside.mean()), f"{len(group)} peptides of {run}")


def trend_at_mass(study: StudyTables, basic_sites: int, mass: float) -> Recomputed:
    """Give the mean charge that the representative run's trend has at a mass in Da."""
    run = study.representative_run()
    trends = study.trends[study.trends["run"] == run]
    point = trends[(trends["basic_sites"] == basic_sites) & (trends["mass"] == mass)]
    if point.empty:
        raise TooFew(f"{run} has no such trend at this mass")
    return Recomputed(float(point["mean_charge"].iloc[0]), run)


def highest_residue_in_2o(study: StudyTables) -> Recomputed:
    """Name the residue with the highest median mass-adjusted basicity in region 2O."""
    ascending, basis = _rank_residues_in_2o(study)
    return Recomputed(ascending[-1], basis)


def lowest_residue_in_2o(study: StudyTables) -> Recomputed:
    """Name the residue with the lowest median mass-adjusted basicity in region 2O."""
    ascending, basis = _rank_residues_in_2o(study)
    return Recomputed(ascending[0], basis)


def _rank_residues_in_2o(study: StudyTables) -> tuple[list[str], str]:
    """Return the residues from the lowest to the highest, and the basis of that ranking."""
    fits = study.basicity[study.basicity["region"] == "2O"].dropna(subset="mass_adjusted")
    if fits.empty:
        raise study.no_fit_error("2O")
    medians = fits.groupby("feature")["mass_adjusted"].median()
    return list(medians.sort_values().index), f"median over runs (n = {fits['run'].nunique()})"


def p3_of_isomer(study: StudyTables, peptide: str, isomers: Sequence[str]) -> Recomputed:
    """Give a peptide's mean 3+ share in per cent, over the runs that have both `isomers`."""
    p3_by_run = pd.DataFrame({isomer: _p3_by_run(study, isomer) for isomer in isomers})
    p3 = p3_by_run.dropna()[peptide]
    if p3.empty:
        raise TooFew("no run has both isomers")
    return Recomputed(float(p3.mean()), f"mean over runs (n = {len(p3)})")


def _p3_by_run(study: StudyTables, sequence: str) -> pd.Series:
    """Return a peptide's 3+ share in per cent, for each run that has it."""
    # The paper writes its peptides without the fixed modification of cysteine.
    spellings = [sequence, sequence.replace("C", "C[Carbamidomethyl]")]
    csds = study.csds[study.csds["peptide"].isin(spellings)]
    return 100 * csds.groupby(csds["run"].astype(str))["p3"].mean()


# Flow rate and other conditions


def p3_at_flow(study: StudyTables, peptide: str, flow_nl_min: float) -> Recomputed:
    """Give a peptide's mean 3+ share in per cent, over the runs at one flow rate."""
    p3_by_run = _p3_by_run(study, peptide)
    flow_by_run = flow_rates(study.runs)[p3_by_run.index]
    p3 = p3_by_run[flow_by_run == flow_nl_min]
    if p3.empty:
        raise TooFew("no run at this flow has the peptide")
    return Recomputed(float(p3.mean()), f"mean over runs (n = {len(p3)})")


def flow_pair_peptides(study: StudyTables) -> Recomputed:
    """Count the peptides that the runs at low and at high flow have in common."""
    pair = _flow_pair(study)
    return Recomputed(len(pair.table), pair.name)


def flow_pair_rmse(study: StudyTables, stage: str) -> Recomputed:
    """Give the RMSE of mean charge between the two flow rates, "before" or "after" correction."""
    pair = _flow_pair(study)
    return Recomputed(mean_charge_rmse(pair.table, stage), pair.name)


def doubling_at_high_flow(study: StudyTables, mean_charge: Range) -> Recomputed:
    """Give the percentage of differences between peptides that double from low to high flow."""
    pair = _flow_pair(study)
    return _percent_doubled(pair.at_low_flow, pair.at_high_flow, mean_charge, pair.name)


def doubling_at_low_flow(study: StudyTables, mean_charge: Range) -> Recomputed:
    """Give the percentage of differences between peptides that double from high to low flow."""
    pair = _flow_pair(study)
    return _percent_doubled(pair.at_high_flow, pair.at_low_flow, mean_charge, pair.name)


def _percent_doubled(
    in_first_run: pd.Series, in_second_run: pd.Series, mean_charge: Range, runs: str
) -> Recomputed:
    """Give the percentage of pairs of peptides that differ at least twice as much in a second run.

    The series hold the same peptides' mean charges. A peptide counts if that of the first run lies
    strictly inside `mean_charge`.
    """
    chosen = in_first_run.between(mean_charge.low, mean_charge.high, inclusive="neither")
    first = in_first_run[chosen].to_numpy()
    second = in_second_run[chosen].to_numpy()
    peptides = len(first)
    if peptides < 2:
        raise TooFew("fewer than two peptides have such a mean charge")

    doubled = 0
    for i in range(peptides):  # each peptide against all before it
        first_differences = np.abs(first[:i] - first[i])
        second_differences = np.abs(second[:i] - second[i])
        doubled += int(np.sum(second_differences >= 2 * first_differences))
    pairs = peptides * (peptides - 1) / 2
    return Recomputed(100 * doubled / pairs, f"{peptides} peptides of {runs}")


def _flow_pair(study: StudyTables) -> _FlowPair:
    """Return the first pair of runs of Figure S2, if the two differ in flow rate."""
    table = study.batch_pair(0)
    run_a = table["run_a"].iloc[0]
    run_b = table["run_b"].iloc[0]
    name = f"{run_a} and {run_b}"
    in_run_a = table["mean_charge_a"]
    in_run_b = table["before"]

    flow = flow_rates(study.runs)
    if flow[run_a] < flow[run_b]:
        return _FlowPair(name, table, at_low_flow=in_run_a, at_high_flow=in_run_b)
    if flow[run_a] > flow[run_b]:
        return _FlowPair(name, table, at_low_flow=in_run_b, at_high_flow=in_run_a)
    raise TooFew("no two comparable runs differ in flow_nl_min")  # equal, or not stated


def excess_charging_peptides(study: StudyTables) -> Recomputed:
    """Count the peptides of Figure S7: those with two charges in every run of its source."""
    excess = study.excess_of_one_source()
    return Recomputed(excess["peptide"].nunique(), f"source {excess['source'].iloc[0]}")


# Fluctuations from scan to scan


def fluctuation_size(study: StudyTables, extreme: str) -> Recomputed:
    """Give the "min" or "max" over runs of the median s.d. of the 3+ share, in per cent."""
    sizes = study.runs_with_fluctuations()["median_share_sd"]
    basis = f"median s.d. of the 3+ share, in {len(sizes)} runs"
    return Recomputed(100 * float(sizes.agg(extreme)), basis)


def correlation_with_ion_current(study: StudyTables) -> Recomputed:
    """Give the median correlation of log(3+ / 2+) with log ion current, in Figure S8's run."""
    run = study.fluctuation_example()
    if np.isnan(run["median_r_current"]):
        raise TooFew(f"{run['run']} has no total ion current")
    return Recomputed(float(run["median_r_current"]), run["run"])


def gap_between_peptides(study: StudyTables, charging: str) -> Recomputed:
    """Give the configured pair's gap in 3+ share, in per cent, in "low" or "high" charging."""
    run = study.fluctuation_example()["run"]
    traces = study.fluctuation_traces[study.fluctuation_traces["run"] == run]
    for _, trace in traces.groupby("pair"):
        if set(trace["peptide"]) == set(study.settings.fluctuation_pair):
            gaps = gaps_by_charging(trace)
            gap = gaps.low_charging if charging == "low" else gaps.high_charging
            return Recomputed(100 * gap, f"{trace['scan'].nunique()} scans of {run}")
    raise TooFew(f"they do not co-elute in {run}")
