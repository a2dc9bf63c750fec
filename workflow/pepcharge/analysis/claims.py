"""Every number that Xu et al. quote, beside the same number from this study."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from pepcharge.analysis.choices import flows
from pepcharge.analysis.fluctuations import gaps_by_charging
from pepcharge.analysis.settings import PAPERS_FLUCTUATION_PAIR
from pepcharge.analysis.study_tables import StudyTables
from pepcharge.support.errors import TooFew

Finding = tuple[Any, str]
"""A value, and what it rests on."""
Claim = tuple[str, Any, Callable[[StudyTables], Finding]]

_TABLE_1 = {
    "Total": (326, 77, 847_108, 261_667),
    "Xu": (20, 20, 264_259, 41_594),
    "Confetti": (18, 18, 166_543, 80_402),
    "Meier": (288, 39, 416_306, 183_340),
}
_ISOMERS = ("TNSTFNQVVLKR", "RTNSTFNQVVLK")


def claims_table(study: StudyTables) -> pd.DataFrame:
    """A study of both kinds has a second row for each claim that its censored runs can test."""
    rows = []
    for claim, published, recompute in _claims(study.settings.fluctuation_pair):
        for kind in study.kinds:
            try:
                value, basis = recompute(kind)
                basis += "; censored CSDs" * kind.censored
            except TooFew as lack:
                if kind is not study.kinds[0]:
                    continue
                value, basis = "", f"not computed: {lack}"
            shown = f"{value:.4g}" if isinstance(value, float) else str(value)
            rows.append((claim, str(published), shown, basis, kind.censored))
    table = pd.DataFrame(rows, columns=["claim", "published", "recomputed", "basis", "censored"])
    table.insert(4, "simulated", study.runs["simulated"].any())
    return table


def _claims(co_eluting: list[str]) -> Iterator[Claim]:
    for source, counts in _TABLE_1.items():
        columns = ("runs", "merged_runs", "total_peptides", "unique_peptides")
        for column, count in zip(columns, counts, strict=True):
            suffix = "" if source == "Total" else f", source {source}"
            label = column.replace("_", " ").capitalize() + suffix
            yield label, count, partial(_counted, source, column)
    for regime, share in (("at", 51), ("under", 40), ("over", 9)):
        yield f"CSDs {regime} the basic site count (%)", share, partial(_in_regime, regime)
    for analyser, before, after in (("Orbitrap", 3.7, 3.4), ("timsTOF", 5.2, 4.7)):
        label = f"Replicate error, {analyser}, %s correction (%%)"
        yield label % "before", before, partial(_replicate_error, analyser, "error")
        yield label % "after", after, partial(_replicate_error, analyser, "corrected_error")
    for label, share, sites, mass, charge in (
        ("Three basic sites, under 2600 Da: at 3+ or lower", 98, 3, (0, 2600), (0, 3 + 1e-9)),
        ("Three basic sites, over 2600 Da: at 3+ or higher", 94, 3, (2600, np.inf), (3 - 1e-9, 6)),
        ("Two basic sites, 1600 ± 25 Da: mean charge under 2.5", 99, 2, (1575, 1625), (0, 2.5)),
        ("Three basic sites, 1600 ± 25 Da: mean charge over 2.5", 98, 3, (1575, 1625), (2.5, 6)),
    ):
        yield f"{label} (%)", share, partial(_share_within, sites, mass, charge)
    for sites, trend in enumerate((2.1, 2.2, 2.9, 3.4, 4.0), 1):
        yield f"Trend at 1800 Da, basic sites: {sites}", trend, partial(_trend, sites)
    yield "Highest mass-adjusted residue in 2O", "Q", partial(_ranked_residue, -1)
    yield "Lowest mass-adjusted residue in 2O", "D", partial(_ranked_residue, 0)
    for peptide, p3 in zip(_ISOMERS, (96, 56), strict=True):
        yield f"p3 of {peptide} (%)", p3, partial(_isomer_p3, peptide)
    label = "Pairwise differences that double from %s flow, mean charge %s (%%)"
    yield label % ("low to high", "2 to 2.15"), 59, partial(_doubling, 0, (2, 2.15))
    yield label % ("high to low", "2.85 to 3"), 52, partial(_doubling, 1, (2.85, 3))
    for flow, shares in ((200, (4, 12)), (800, (10, 26))):
        for peptide, p3 in zip(("ASGQAFELILSPR", "ACANPAAGSVILLENLR"), shares, strict=True):
            yield f"p3 of {peptide} at {flow} nL/min (%)", p3, partial(_p3_at_flow, peptide, flow)
    yield "High against low flow: common peptides", 4079, partial(_flow_agreement, None)
    for column, rmse in (("before", 0.102), ("after", 0.065)):
        label = f"High against low flow: RMSE {column} correction"
        yield label, rmse, partial(_flow_agreement, column)
    yield "Peptides in Figure S7", 124, _excess_peptides
    yield "Scan-to-scan fluctuation, calmest run (%)", 1, partial(_fluctuation_size, "min")
    yield "Scan-to-scan fluctuation, most restless run (%)", 5, partial(_fluctuation_size, "max")
    yield "Median correlation of charging with total ion current", -0.57, _current_correlation
    for index, (level, gap) in enumerate((("low", 7), ("high", 14))):
        label = f"Gap between {' and '.join(co_eluting)} in {level} charging scans (%)"
        yield (
            label,
            gap if set(co_eluting) == set(PAPERS_FLUCTUATION_PAIR) else "",
            partial(_gap, index),
        )
    yield "FWHM of the representative run (m/z)", 0.0018, _fwhm


def _some(rows: Any, lack: str) -> Any:
    if not len(rows):
        raise TooFew(lack)
    return rows


def _counted(source: str, column: str, study: StudyTables) -> Finding:
    rows = study.dataset[study.dataset["source"] == source]
    return int(_some(rows, "the study has no source of this name")[column].iloc[-1]), "Table 1"


def _in_regime(regime: str, study: StudyTables) -> Finding:
    regimes = _some(study.csds["regime"], "no run has a CSD")
    return 100 * float((regimes == regime).mean()), f"{len(regimes)} CSDs"


def _replicate_error(analyser: str, column: str, study: StudyTables) -> Finding:
    runs = study.runs[(study.runs["analyser"] == analyser) & (study.runs["sample"] != "")]
    sample = dict(zip(runs["run"], runs["source"] + "\t" + runs["sample"], strict=True))
    errors = study.errors_by_name
    replicates = errors[errors["run_a"].map(sample) == errors["run_b"].map(sample)]
    _some(replicates, f"no {analyser} replicates share enough peptides")
    return 100 * float(replicates[column].mean()), f"mean over pairs (n = {len(replicates)})"


def _share_within(
    sites: int, mass: Sequence[float], charge: Sequence[float], study: StudyTables
) -> Finding:
    run = study.representative()
    csds = study.csds_of(run)
    rows = csds[(csds["basic_sites"] == sites) & csds["mass"].between(*mass)]
    within = _some(rows, f"{run} has no such peptide")["mean_charge"].between(*charge, "neither")
    return 100 * float(within.mean()), f"{len(rows)} peptides of {run}"


def _trend(sites: int, study: StudyTables) -> Finding:
    run, trends = study.representative(), study.trends
    point = trends[
        (trends["run"] == run) & (trends["basic_sites"] == sites) & (trends["mass"] == 1800)
    ]
    return float(_some(point, f"{run} has no such trend at this mass")["mean_charge"].iloc[0]), run


def _ranked_residue(place: int, study: StudyTables) -> Finding:
    rows = study.basicity[study.basicity["region"] == "2O"].dropna(subset="mass_adjusted")
    if rows.empty:
        raise study.no_regions("2O")
    ranking = rows.groupby("feature")["mass_adjusted"].median().sort_values()
    return ranking.index[place], f"median over runs (n = {rows['run'].nunique()})"


def _p3_by_run(sequence: str, study: StudyTables) -> pd.Series:
    spellings = (sequence, sequence.replace("C", "C[Carbamidomethyl]"))
    rows = study.csds[study.csds["peptide"].isin(spellings)]
    return 100 * rows.groupby(rows["run"].astype(str))["p3"].mean()


def _isomer_p3(peptide: str, study: StudyTables) -> Finding:
    both = pd.DataFrame({name: _p3_by_run(name, study) for name in _ISOMERS}).dropna()
    p3 = _some(both, "no run has both isomers")[peptide]
    return float(p3.mean()), f"mean over runs (n = {len(p3)})"


def _p3_at_flow(peptide: str, flow: float, study: StudyTables) -> Finding:
    p3 = _p3_by_run(peptide, study)
    p3 = _some(p3[flows(study.runs)[p3.index] == flow], "no run at this flow has the peptide")
    return float(p3.mean()), f"mean over runs (n = {len(p3)})"


def _flow_pair(study: StudyTables) -> tuple[pd.DataFrame, list[str], str]:
    """The first pair of Figure S2, its two columns from low flow to high, and its name."""
    pair = study.batch_pair(0)
    a, b = pair.loc[0, ["run_a", "run_b"]]
    flow = flows(study.runs)
    if not abs(flow[a] - flow[b]) > 0:
        raise TooFew("no two comparable runs differ in flow_nl_min")
    return pair, ["mean_charge_a", "before"][:: 1 if flow[a] < flow[b] else -1], f"{a} and {b}"


def _doubling(start: int, charges: Sequence[float], study: StudyTables) -> Finding:
    pair, columns, name = _flow_pair(study)
    chosen = pair[pair[columns[start]].between(*charges, "neither")]
    _some(chosen.iloc[1:], "fewer than two peptides have such a mean charge")
    origin, other = (chosen[columns[side]].to_numpy() for side in (start, 1 - start))
    doubled = sum(
        np.sum(np.abs(other[:i] - other[i]) >= 2 * np.abs(origin[:i] - origin[i]))
        for i in range(len(chosen))
    )
    pairs = len(chosen) * (len(chosen) - 1) / 2
    return float(100 * doubled / pairs), f"{len(chosen)} peptides of {name}"


def _flow_agreement(column: str | None, study: StudyTables) -> Finding:
    pair, _, name = _flow_pair(study)
    if column is None:
        return len(pair), name
    return float(np.sqrt(((pair[column] - pair["mean_charge_a"]) ** 2).mean())), name


def _excess_peptides(study: StudyTables) -> Finding:
    excess = study.excess_of_one_source()
    return excess["peptide"].nunique(), f"source {excess['source'].iloc[0]}"


def _fluctuation_size(extreme: str, study: StudyTables) -> Finding:
    sizes = study.counting_runs()["median_share_sd"]
    return 100 * float(sizes.agg(extreme)), f"median s.d. of the 3+ share, in {len(sizes)} runs"


def _current_correlation(study: StudyTables) -> Finding:
    run = study.fluctuating_run()
    if np.isnan(run["median_r_current"]):
        raise TooFew(f"{run['run']} has no total ion current")
    return float(run["median_r_current"]), run["run"]


def _gap(index: int, study: StudyTables) -> Finding:
    run, traces = study.fluctuating_run()["run"], study.fluctuation_traces
    for _, trace in traces[traces["run"] == run].groupby("pair"):
        if set(trace["peptide"]) == set(study.settings.fluctuation_pair):
            return 100 * gaps_by_charging(trace)[index], f"{len(trace) // 2} scans of {run}"
    raise TooFew(f"they do not co-elute in {run}")


def _fwhm(study: StudyTables) -> Finding:
    run = study.representative()
    stated = study.runs.loc[study.runs["run"] == run, "fwhm"].dropna()
    return float(_some(stated, f"{run} states none").iloc[0]), run
