"""Every claim, on a study that is small enough to work each one out with pen and paper."""

from typing import NamedTuple

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import minimize_scalar

from pepcharge.analysis.claims import claims_table
from pepcharge.analysis.dataset import dataset_table
from pepcharge.analysis.run_errors import run_errors
from pepcharge.analysis.settings import PAPERS_FLUCTUATION_PAIR, AnalysisSettings
from pepcharge.analysis.study_tables import StudyTables
from pepcharge.chemistry.csd import CHARGES, csd_table


class Planted(NamedTuple):
    """A peptide, with its mean charge in its source's first run and, if it is there, the second."""

    mass: float
    basic_sites: int
    first_run: float
    second_run: float | None = None


XU = {  # the first run is at low flow, and the second at high flow
    "ASGQAFELILSPR": Planted(1600, 3, 2.02, 2.1),
    "AC[Carbamidomethyl]ANPAAGSVILLENLR": Planted(1600, 3, 2.06, 2.3),
    "AAK": Planted(1600, 3, 2.07, 2.3),
    "TNSTFNQVVLKR": Planted(1600, 3, 2.9, 3.0),
    "RTNSTFNQVVLK": Planted(1600, 3, 2.5),
    "OVER": Planted(1630, 3, 3.2),
    "HEAVY": Planted(2700, 3, 3.0),
    "HEAVYLOW": Planted(2700, 3, 2.9),
    "HEAVYHIGH": Planted(3000, 3, 3.5),
    "TWO": Planted(1590, 2, 2.0),
    "TWOHIGH": Planted(1610, 2, 2.6),
    "TWOLOW": Planted(1620, 2, 2.4),
    "FAR": Planted(1570, 2, 2.9),
    "A": Planted(1000, 4, 2.5, 2.9),
    "B": Planted(1000, 4, 2.8, 2.95),
    "C": Planted(1000, 4, 2.82, 2.98),
}
MEIER = {"M": Planted(900, 2, 2.2, 2.5), "N": Planted(900, 2, 2.0, 2.0)}
CONFETTI = {"AAK": Planted(900, 1, 1.0)}

SHEET_ORDER = ("low", "high", "m1", "m2", "confetti")

# The peptides of both flow rates are at 2+ and 3+ only, so their 3+ share is the mean charge - 2.
AT_BOTH_FLOWS = [peptide for peptide in XU.values() if peptide.second_run is not None]
P3_AT_LOW_FLOW = np.array([peptide.first_run - 2 for peptide in AT_BOTH_FLOWS])
P3_AT_HIGH_FLOW = np.array([peptide.second_run - 2 for peptide in AT_BOTH_FLOWS])


def planted_csds(peptides, which_run):
    """Give each peptide of a run its mean charge, by a CSD on the two nearest charges."""
    table = pd.DataFrame(peptides.values(), index=list(peptides)).dropna(subset=which_run)
    mean_charges = table[which_run].to_numpy(float)
    weights = np.maximum(0, 1 - np.abs(mean_charges[:, np.newaxis] - np.array(CHARGES)))
    masses = table["mass"].to_numpy()
    return csd_table(table.index, weights, masses, table["basic_sites"].to_numpy())


CSDS_BY_RUN = {
    "low": planted_csds(XU, "first_run"),
    "high": planted_csds(XU, "second_run"),
    "m1": planted_csds(MEIER, "first_run"),
    "m2": planted_csds(MEIER, "second_run"),
    "confetti": planted_csds(CONFETTI, "first_run"),
}


def planted_runs(order):
    """Make the table of runs, with the rows named in `order`."""
    runs = pd.DataFrame(
        {
            "run": SHEET_ORDER,
            "members": SHEET_ORDER,
            "source": ["Xu", "Xu", "Meier", "Meier", "Confetti"],
            "sample": "s",
            "fractions": [1, 1, 8, 4, 1],
            "csds": [len(CSDS_BY_RUN[run]) for run in SHEET_ORDER],
            "instrument": "",
            "analyser": ["Orbitrap", "Orbitrap", "timsTOF", "timsTOF", "Orbitrap"],
            "fwhm": [0.002, 0.003, 0.01, 0.01, 0.004],
            "simulated": False,
            "censored": False,
            "flow_nl_min": ["200", "800", "", "", ""],
        }
    )
    return runs.iloc[[SHEET_ORDER.index(run) for run in order]]


def planted_trends():
    """Make trends that tell the run, the site count and the mass apart."""
    rows = []
    for run, offset in {"low": 0, "high": 1}.items():
        for basic_sites in range(1, 6):
            for mass in (1775, 1800):
                rows.append((run, basic_sites, mass, basic_sites + mass / 1e4 + offset))
    return pd.DataFrame(rows, columns=["run", "basic_sites", "mass", "mean_charge"])


def planted_basicity():
    """Make Q the highest residue and D the lowest, but only by the median and only in 2O."""
    values_in_three_runs = {
        ("2O", "Q"): [1, 1, -9],
        ("2O", "A"): [0, 0, 9],
        ("2O", "D"): [-1, -1, 5],
        ("3U", "P"): [8, 8, 8],
        ("3U", "W"): [-8, -8, -8],
    }
    rows = []
    for (region, feature), values in values_in_three_runs.items():
        for run, value in zip(["low", "high", "m1"], values, strict=True):
            rows.append((run, region, feature, value))
    return pd.DataFrame(rows, columns=["run", "region", "feature", "mass_adjusted"])


def planted_traces(pair):
    """Make two peptides whose 3+ shares differ by 0.1 in one scan, and by 0.3 in a higher one."""
    shares = np.array([0.1, 0.2, 0.2, 0.5])
    return pd.DataFrame(
        {
            "run": "low",
            "pair": 1,
            "scan": [0, 0, 1, 1],
            "peptide": [*pair, *pair],
            "log_odds": np.log(shares / (1 - shares)),
        }
    )


def claims(order=SHEET_ORDER, pair=PAPERS_FLUCTUATION_PAIR, **settings):
    """Return the claims of a study whose sheet lists these runs, indexed by claim."""
    runs = planted_runs(order)
    csds = pd.concat([CSDS_BY_RUN[run].assign(run=run) for run in order], ignore_index=True)
    excess_charging = {
        "source": ["Xu", "Xu", "Xu", "Xu", "Meier"],
        "run": ["low", "high", "low", "high", "m1"],
        "peptide": ["A", "A", "B", "B", "M"],
    }
    fluctuations = {
        "run": ["low", "high", "m1"],
        "merged_run": ["low", "high", "m1"],
        "pairs": [20, 90, 3],
        "counts": [True, True, False],
        "median_share_sd": [0.02, 0.06, 0.5],
        "median_sd": 0.7,
        "median_r_current": [-0.4, -0.1, 0.9],
    }
    study = StudyTables(
        AnalysisSettings(min_common_peptides=2, fluctuation_pair=pair, **settings),
        summaries={},
        runs=runs,
        csds=csds,
        dataset=dataset_table(csds, runs),
        run_errors=run_errors(csds, list(order), min_common=2),
        trends=planted_trends(),
        basicity=planted_basicity(),
        excess_charging=pd.DataFrame(excess_charging),
        fluctuations=pd.DataFrame(fluctuations),
        fluctuation_pairs=pd.DataFrame(),
        fluctuation_traces=planted_traces(pair),
    )
    return claims_table(study).set_index("claim")


def corrected(p3, reference):
    """Return the 3+ shares `p3` under the batch factor that brings them closest to `reference`."""

    def scaled(log_beta):
        return p3 * np.exp(log_beta) / (1 - p3 + p3 * np.exp(log_beta))

    def error(log_beta):
        return np.abs(scaled(log_beta) - reference).sum()

    return scaled(minimize_scalar(error, bracket=(-1, 1)).x)


def rmse(first, second):
    return np.sqrt(np.mean((first - second) ** 2))


P3_CORRECTED_TO_HIGH_FLOW = corrected(P3_AT_LOW_FLOW, reference=P3_AT_HIGH_FLOW)
CORRECTED_ERROR = np.abs(P3_CORRECTED_TO_HIGH_FLOW - P3_AT_HIGH_FLOW).mean()

EXPECTED = {
    "Runs": 15,
    "Merged runs": 5,
    "Total peptides": 28,
    "Unique peptides": 18,
    "Runs, source Xu": 2,
    "Merged runs, source Xu": 2,
    "Total peptides, source Xu": 23,
    "Unique peptides, source Xu": 16,
    "Runs, source Confetti": 1,
    "Merged runs, source Confetti": 1,
    "Total peptides, source Confetti": 1,
    "Unique peptides, source Confetti": 1,
    "Runs, source Meier": 12,
    "Merged runs, source Meier": 2,
    "Total peptides, source Meier": 4,
    "Unique peptides, source Meier": 2,
    "CSDs at the basic site count (%)": 100 * 6 / 28,
    "CSDs under the basic site count (%)": 100 * 15 / 28,
    "CSDs over the basic site count (%)": 100 * 7 / 28,
    "Replicate error, Orbitrap, before correction (%)": (8 + 24 + 23 + 10 + 40 + 15 + 16) / 7,
    "Replicate error, Orbitrap, after correction (%)": 100 * CORRECTED_ERROR,
    "Replicate error, timsTOF, before correction (%)": 15,
    "Replicate error, timsTOF, after correction (%)": 0,
    "Three basic sites, under 2600 Da: at 3+ or lower (%)": 100 * 5 / 6,
    "Three basic sites, over 2600 Da: at 3+ or higher (%)": 100 * 2 / 3,
    "Two basic sites, 1600 ± 25 Da: mean charge under 2.5 (%)": 100 * 2 / 3,
    "Three basic sites, 1600 ± 25 Da: mean charge over 2.5 (%)": 20,
    "Trend at 1800 Da, basic sites: 1": 1.18,
    "Trend at 1800 Da, basic sites: 2": 2.18,
    "Trend at 1800 Da, basic sites: 3": 3.18,
    "Trend at 1800 Da, basic sites: 4": 4.18,
    "Trend at 1800 Da, basic sites: 5": 5.18,
    "Highest mass-adjusted residue in 2O": "Q",
    "Lowest mass-adjusted residue in 2O": "D",
    "p3 of TNSTFNQVVLKR (%)": 90,  # only where both isomers are
    "p3 of RTNSTFNQVVLK (%)": 50,
    "Pairwise differences that double from low to high flow, mean charge 2 to 2.15 (%)": 200 / 3,
    "Pairwise differences that double from high to low flow, mean charge 2.85 to 3 (%)": 200 / 3,
    "p3 of ASGQAFELILSPR at 200 nL/min (%)": 2,
    "p3 of ACANPAAGSVILLENLR at 200 nL/min (%)": 6,
    "p3 of ASGQAFELILSPR at 800 nL/min (%)": 10,
    "p3 of ACANPAAGSVILLENLR at 800 nL/min (%)": 30,
    "High against low flow: common peptides": 7,
    "High against low flow: RMSE before correction": rmse(P3_AT_HIGH_FLOW, P3_AT_LOW_FLOW),
    "High against low flow: RMSE after correction": rmse(
        P3_AT_HIGH_FLOW, P3_CORRECTED_TO_HIGH_FLOW
    ),
    "Peptides in Figure S7": 2,
    "Scan-to-scan fluctuation, calmest run (%)": 2,
    "Scan-to-scan fluctuation, most restless run (%)": 6,
    "Median correlation of charging with total ion current": -0.4,
    "Gap between SNEILTAIIQGMR and ALPFWNEEIVPQIK in low charging scans (%)": 10,
    "Gap between SNEILTAIIQGMR and ALPFWNEEIVPQIK in high charging scans (%)": 30,
    "FWHM of the representative run (m/z)": 0.002,
}


@pytest.mark.parametrize(
    "order",
    [
        SHEET_ORDER,
        ("confetti", "m2", "m1", "high", "low"),
        ("m1", "high", "confetti", "low", "m2"),
    ],
)
def test_every_claim_whatever_the_order_of_the_sheet(order):
    recomputed = claims(order)["recomputed"]
    assert set(recomputed.index) == set(EXPECTED)
    for claim, expected in EXPECTED.items():
        if isinstance(expected, str):
            assert recomputed[claim] == expected, claim
        else:
            assert float(recomputed[claim]) == pytest.approx(expected, rel=1e-3, abs=1e-4), claim


@pytest.mark.parametrize("order", [SHEET_ORDER, ("high", "low", "m1", "m2", "confetti")])
@pytest.mark.parametrize(("first", "second"), [("high", "low"), ("low", "high")])
def test_the_second_run_of_a_configured_pair_is_the_one_corrected(order, first, second):
    p3 = {"low": P3_AT_LOW_FLOW, "high": P3_AT_HIGH_FLOW}
    expected = rmse(p3[first], corrected(p3[second], reference=p3[first]))
    recomputed = claims(order, batch_pairs=[[first, second]])["recomputed"]
    found = float(recomputed["High against low flow: RMSE after correction"])
    assert found == pytest.approx(expected, rel=1e-3)


def test_the_gap_is_that_of_the_configured_peptides():
    gaps = claims(pair=["AAK", "TWO"]).filter(like="Gap between AAK and TWO", axis=0)
    assert list(gaps["published"]) == ["", ""]
    assert list(gaps["recomputed"]) == ["10", "30"]


def test_a_claim_is_blank_exactly_where_it_says_why():
    found = claims(order=("low", "high"))
    assert list(found["recomputed"] == "") == list(found["basis"].str.startswith("not computed"))
    assert found.loc["Replicate error, timsTOF, after correction (%)", "recomputed"] == ""
