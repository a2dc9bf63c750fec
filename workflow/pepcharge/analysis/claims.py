"""The numbers that Xu et al. (2023) quote, each beside the same number from this study.

This module lists the claims with their published values, and makes `claims.tsv` from them. The
functions that recompute the values are in `recompute.py`. To add a claim, write a function there
and enter it in one of the lists here.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import pandas as pd

from pepcharge.analysis import recompute
from pepcharge.analysis.recompute import Range, Recomputed
from pepcharge.analysis.settings import PAPERS_FLUCTUATION_PAIR
from pepcharge.analysis.study_tables import StudyTables
from pepcharge.support.errors import TooFew


class Claim(NamedTuple):
    """One statement of the paper, and the function that tests it on a study."""

    label: str
    published: float | str
    recompute: Callable[[StudyTables], Recomputed]


class ClaimRow(NamedTuple):
    """A row of `claims.tsv`. Where `recomputed` is blank, `basis` says why."""

    claim: str
    published: str
    recomputed: str
    basis: str
    simulated: bool
    censored: bool


class DatasetCounts(NamedTuple):
    """A row of the paper's Table 1. The fields are named like the columns of `dataset.tsv`."""

    runs: int
    merged_runs: int
    total_peptides: int
    unique_peptides: int


_TABLE_1 = {
    "Total": DatasetCounts(326, 77, total_peptides=847_108, unique_peptides=261_667),
    "Xu": DatasetCounts(20, 20, total_peptides=264_259, unique_peptides=41_594),
    "Confetti": DatasetCounts(18, 18, total_peptides=166_543, unique_peptides=80_402),
    "Meier": DatasetCounts(288, 39, total_peptides=416_306, unique_peptides=183_340),
}

# A mean charge this close to a whole number is that number but for rounding.
_ROUNDING = 1e-9


def claims_table(study: StudyTables) -> pd.DataFrame:
    """Recompute every claim, and return a table with the columns of `ClaimRow`.

    Extracted and censored runs are never pooled. A study that has both gets a second row for each
    claim that its censored runs can test.
    """
    main_part = study.split_by_censoring[0]
    rows = []
    for claim in _all_claims(study.settings.fluctuation_pair):
        for part in study.split_by_censoring:
            row = _test_claim(claim, part, study.simulated)
            if row.recomputed or part is main_part:
                rows.append(row)
    return pd.DataFrame(rows)


def _test_claim(claim: Claim, study: StudyTables, simulated: bool) -> ClaimRow:
    try:
        value, basis = claim.recompute(study)
    except TooFew as reason:
        value = ""
        basis = f"not computed: {reason}"
    else:
        if study.censored:
            basis += "; censored CSDs"
    return ClaimRow(
        claim=claim.label,
        published=str(claim.published),
        recomputed=f"{value:.4g}" if isinstance(value, float) else str(value),
        basis=basis,
        simulated=simulated,
        censored=study.censored,
    )


def _all_claims(fluctuation_pair: list[str]) -> list[Claim]:
    """List the claims in the order of `claims.tsv`."""
    return [
        *_dataset_claims(),
        *_regime_claims(),
        *_replicate_claims(),
        *_mass_claims(),
        *_trend_claims(),
        *_sequence_claims(),
        *_flow_rate_claims(),
        Claim("Peptides in Figure S7", 124, recompute.excess_charging_peptides),
        *_fluctuation_claims(),
        *_gap_claims(fluctuation_pair),
        Claim("FWHM of the representative run (m/z)", 0.0018, recompute.representative_fwhm),
    ]


def _dataset_claims() -> list[Claim]:
    """The size of the data set, in all and by source (Table 1)."""
    claims = []
    for source, counts in _TABLE_1.items():
        for column, published in counts._asdict().items():
            label = column.replace("_", " ").capitalize()
            if source != "Total":
                label += f", source {source}"
            count = partial(recompute.dataset_count, source=source, column=column)
            claims.append(Claim(label, published, count))
    return claims


def _regime_claims() -> list[Claim]:
    """How often the mean charge equals the number of basic sites."""
    published_percent = {"at": 51, "under": 40, "over": 9}
    return [
        Claim(
            f"CSDs {regime} the basic site count (%)",
            published,
            partial(recompute.percent_in_regime, regime=regime),
        )
        for regime, published in published_percent.items()
    ]


def _replicate_claims() -> list[Claim]:
    """How far the CSDs of replicate runs differ, before and after batch correction."""
    return [
        Claim(
            "Replicate error, Orbitrap, before correction (%)",
            3.7,
            partial(recompute.replicate_error, analyser="Orbitrap", column="error"),
        ),
        Claim(
            "Replicate error, Orbitrap, after correction (%)",
            3.4,
            partial(recompute.replicate_error, analyser="Orbitrap", column="corrected_error"),
        ),
        Claim(
            "Replicate error, timsTOF, before correction (%)",
            5.2,
            partial(recompute.replicate_error, analyser="timsTOF", column="error"),
        ),
        Claim(
            "Replicate error, timsTOF, after correction (%)",
            4.7,
            partial(recompute.replicate_error, analyser="timsTOF", column="corrected_error"),
        ),
    ]


def _mass_claims() -> list[Claim]:
    """How well mass and the number of basic sites together predict the mean charge."""
    return [
        Claim(
            "Three basic sites, under 2600 Da: at 3+ or lower (%)",
            98,
            partial(
                recompute.percent_with_mean_charge,
                basic_sites=3,
                mass=Range(0, 2600),
                mean_charge=Range(0, 3 + _ROUNDING),
            ),
        ),
        Claim(
            "Three basic sites, over 2600 Da: at 3+ or higher (%)",
            94,
            partial(
                recompute.percent_with_mean_charge,
                basic_sites=3,
                mass=Range(2600, math.inf),
                mean_charge=Range(3 - _ROUNDING, math.inf),
            ),
        ),
        Claim(
            "Two basic sites, 1600 ± 25 Da: mean charge under 2.5 (%)",
            99,
            partial(
                recompute.percent_with_mean_charge,
                basic_sites=2,
                mass=Range(1575, 1625),
                mean_charge=Range(0, 2.5),
            ),
        ),
        Claim(
            "Three basic sites, 1600 ± 25 Da: mean charge over 2.5 (%)",
            98,
            partial(
                recompute.percent_with_mean_charge,
                basic_sites=3,
                mass=Range(1575, 1625),
                mean_charge=Range(2.5, math.inf),
            ),
        ),
    ]


def _trend_claims() -> list[Claim]:
    """The trends of Figure 2 at one mass."""
    published_by_basic_sites = {1: 2.1, 2: 2.2, 3: 2.9, 4: 3.4, 5: 4.0}
    return [
        Claim(
            f"Trend at 1800 Da, basic sites: {basic_sites}",
            published,
            partial(recompute.trend_at_mass, basic_sites=basic_sites, mass=1800),
        )
        for basic_sites, published in published_by_basic_sites.items()
    ]


def _sequence_claims() -> list[Claim]:
    """What single residues, and their order, do to the charge."""
    claims = [
        Claim("Highest mass-adjusted residue in 2O", "Q", recompute.highest_residue_in_2o),
        Claim("Lowest mass-adjusted residue in 2O", "D", recompute.lowest_residue_in_2o),
    ]
    published_p3 = {"TNSTFNQVVLKR": 96, "RTNSTFNQVVLK": 56}
    for peptide, published in published_p3.items():
        p3 = partial(recompute.p3_of_isomer, peptide=peptide, isomers=list(published_p3))
        claims.append(Claim(f"p3 of {peptide} (%)", published, p3))
    return claims


def _flow_rate_claims() -> list[Claim]:
    """The batch effect between a run at low flow and one at high flow (Figure S2)."""
    return [
        Claim(
            "Pairwise differences that double from low to high flow, mean charge 2 to 2.15 (%)",
            59,
            partial(recompute.doubling_at_high_flow, mean_charge=Range(2, 2.15)),
        ),
        Claim(
            "Pairwise differences that double from high to low flow, mean charge 2.85 to 3 (%)",
            52,
            partial(recompute.doubling_at_low_flow, mean_charge=Range(2.85, 3)),
        ),
        _p3_at_flow_claim("ASGQAFELILSPR", flow_nl_min=200, published=4),
        _p3_at_flow_claim("ACANPAAGSVILLENLR", flow_nl_min=200, published=12),
        _p3_at_flow_claim("ASGQAFELILSPR", flow_nl_min=800, published=10),
        _p3_at_flow_claim("ACANPAAGSVILLENLR", flow_nl_min=800, published=26),
        Claim("High against low flow: common peptides", 4079, recompute.flow_pair_peptides),
        Claim(
            "High against low flow: RMSE before correction",
            0.102,
            partial(recompute.flow_pair_rmse, stage="before"),
        ),
        Claim(
            "High against low flow: RMSE after correction",
            0.065,
            partial(recompute.flow_pair_rmse, stage="after"),
        ),
    ]


def _p3_at_flow_claim(peptide: str, flow_nl_min: int, published: int) -> Claim:
    return Claim(
        f"p3 of {peptide} at {flow_nl_min} nL/min (%)",
        published,
        partial(recompute.p3_at_flow, peptide=peptide, flow_nl_min=flow_nl_min),
    )


def _fluctuation_claims() -> list[Claim]:
    """How charging changes from scan to scan (Figure S8)."""
    return [
        Claim(
            "Scan-to-scan fluctuation, calmest run (%)",
            1,
            partial(recompute.fluctuation_size, extreme="min"),
        ),
        Claim(
            "Scan-to-scan fluctuation, most restless run (%)",
            5,
            partial(recompute.fluctuation_size, extreme="max"),
        ),
        Claim(
            "Median correlation of charging with total ion current",
            -0.57,
            recompute.correlation_with_ion_current,
        ),
    ]


def _gap_claims(fluctuation_pair: list[str]) -> list[Claim]:
    """The gap in 3+ share between two co-eluting peptides, which the user may choose."""
    is_papers_pair = set(fluctuation_pair) == set(PAPERS_FLUCTUATION_PAIR)
    peptides = " and ".join(fluctuation_pair)
    published_percent = {"low": 7, "high": 14}
    return [
        Claim(
            f"Gap between {peptides} in {charging} charging scans (%)",
            published if is_papers_pair else "",
            partial(recompute.gap_between_peptides, charging=charging),
        )
        for charging, published in published_percent.items()
    ]
