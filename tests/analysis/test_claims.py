"""Every claim, on a study small enough to work each one out by hand."""

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import minimize_scalar

from pepcharge.analysis.claims import claims_table
from pepcharge.analysis.dataset import dataset_table
from pepcharge.analysis.run_errors import run_errors
from pepcharge.analysis.settings import PAPERS_FLUCTUATION_PAIR, AnalysisSettings
from pepcharge.analysis.study_tables import StudyTables
from pepcharge.chemistry.csd import csd_table

# Mass, basic sites, and the mean charge at low flow and at high flow.
XU = {
    "ASGQAFELILSPR": (1600, 3, 2.02, 2.1),
    "AC[Carbamidomethyl]ANPAAGSVILLENLR": (1600, 3, 2.06, 2.3),
    "AAK": (1600, 3, 2.07, 2.3),
    "TNSTFNQVVLKR": (1600, 3, 2.9, 3.0),
    "RTNSTFNQVVLK": (1600, 3, 2.5, None),
    "OVER": (1630, 3, 3.2, None),
    "HEAVY": (2700, 3, 3.0, None),
    "HEAVYLOW": (2700, 3, 2.9, None),
    "HEAVYHIGH": (3000, 3, 3.5, None),
    "TWO": (1590, 2, 2.0, None),
    "TWOHIGH": (1610, 2, 2.6, None),
    "TWOLOW": (1620, 2, 2.4, None),
    "FAR": (1570, 2, 2.9, None),
    "A": (1000, 4, 2.5, 2.9),
    "B": (1000, 4, 2.8, 2.95),
    "C": (1000, 4, 2.82, 2.98),
}
COMMON = np.array([row[2:] for row in XU.values() if row[3]]) - 2  # p3 at low flow, and at high


def run(name, peptides, column):
    rows = {peptide: row for peptide, row in peptides.items() if row[column]}
    mass, sites, mean = (np.array([row[i] for row in rows.values()]) for i in (0, 1, column))
    weights = np.maximum(0, 1 - np.abs(mean[:, None] - np.arange(1, 6)))
    return csd_table(list(rows), weights, mass, sites).assign(run=name)


def study(order=(0, 1, 2, 3, 4), pair=PAPERS_FLUCTUATION_PAIR, **settings):
    meier = {"M": (900, 2, 2.2, 2.5), "N": (900, 2, 2.0, 2.0)}
    tables = [run("low", XU, 2), run("high", XU, 3), run("m1", meier, 2), run("m2", meier, 3)]
    tables.append(run("confetti", {"AAK": (900, 1, 1.0)}, 2))
    names = [table["run"][0] for table in tables]
    runs = pd.DataFrame(
        {
            "run": names,
            "members": names,
            "source": ["Xu", "Xu", "Meier", "Meier", "Confetti"],
            "sample": "s",
            "fractions": [1, 1, 8, 4, 1],
            "csds": list(map(len, tables)),
            "instrument": "",
            "analyser": ["Orbitrap", "Orbitrap", "timsTOF", "timsTOF", "Orbitrap"],
            "fwhm": [0.002, 0.003, 0.01, 0.01, 0.004],
            "simulated": False,
            "censored": False,
            "flow_nl_min": ["200", "800", "", "", ""],
        }
    ).iloc[list(order)]
    csds = pd.concat([tables[i] for i in order], ignore_index=True)
    trends = [
        (r, s, m, s + m / 1e4 + (r == "high"))
        for r in names[:2]
        for s in range(1, 6)
        for m in (1775, 1800)
    ]
    # The median over runs decides, and only in region 2O.
    effects = {("2O", "Q"): (1, 1, -9), ("2O", "A"): (0, 0, 9), ("2O", "D"): (-1, -1, 5)}
    effects |= {("3U", "P"): (8, 8, 8), ("3U", "W"): (-8, -8, -8)}
    basicity = [
        (r, *key, values[i]) for key, values in effects.items() for i, r in enumerate(names[:3])
    ]
    share = np.array([0.1, 0.2, 0.2, 0.5])
    trace = {"scan": [0, 0, 1, 1], "peptide": 2 * pair, "log_odds": np.log(share / (1 - share))}
    return StudyTables(
        AnalysisSettings(min_common_peptides=2, fluctuation_pair=pair, **settings),
        summaries={},
        runs=runs,
        csds=csds,
        dataset=dataset_table(csds, runs),
        run_errors=run_errors(csds, list(runs["run"]), 2),
        trends=pd.DataFrame(trends, columns=["run", "basic_sites", "mass", "mean_charge"]),
        basicity=pd.DataFrame(basicity, columns=["run", "region", "feature", "mass_adjusted"]),
        excess_charging=pd.DataFrame(
            {
                "source": ["Xu"] * 4 + ["Meier"],
                "run": ["low", "high"] * 2 + ["m1"],
                "peptide": list("AABBM"),
            }
        ),
        fluctuations=pd.DataFrame(
            {
                "run": names[:3],
                "merged_run": names[:3],
                "pairs": [20, 90, 3],
                "counts": [True, True, False],
                "median_share_sd": [0.02, 0.06, 0.5],
                "median_sd": 0.7,
                "median_r_current": [-0.4, -0.1, 0.9],
            }
        ),
        fluctuation_pairs=pd.DataFrame(),
        fluctuation_traces=pd.DataFrame({"run": "low", "pair": 1, **trace}),
    )


def corrected(fixed, moved):
    """The 3+ shares of `moved`, under the factor that brings them closest to `fixed`."""

    def scaled(log_beta):
        return moved * np.exp(log_beta) / (1 - moved + moved * np.exp(log_beta))

    return scaled(minimize_scalar(lambda x: np.abs(scaled(x) - fixed).sum(), (-1, 1)).x)


def rmse(fixed, moved):
    return np.sqrt(np.mean((fixed - moved) ** 2))


LOW, HIGH = COMMON.T
TABLE_1 = {
    "": (15, 5, 28, 18),
    ", source Xu": (2, 2, 23, 16),
    ", source Confetti": (1, 1, 1, 1),
    ", source Meier": (12, 2, 4, 2),
}
COUNTED = ("Runs", "Merged runs", "Total peptides", "Unique peptides")
GAP = "Gap between SNEILTAIIQGMR and ALPFWNEEIVPQIK in {} charging scans (%)"
EXPECTED = {
    **{
        what + source: n
        for source, row in TABLE_1.items()
        for what, n in zip(COUNTED, row, strict=True)
    },
    "CSDs at the basic site count (%)": 100 * 6 / 28,
    "CSDs under the basic site count (%)": 100 * 15 / 28,
    "CSDs over the basic site count (%)": 100 * 7 / 28,
    "Replicate error, Orbitrap, before correction (%)": (8 + 24 + 23 + 10 + 40 + 15 + 16) / 7,
    "Replicate error, Orbitrap, after correction (%)": 100
    * np.abs(corrected(HIGH, LOW) - HIGH).mean(),
    "Replicate error, timsTOF, before correction (%)": 15,
    "Replicate error, timsTOF, after correction (%)": 0,
    "Three basic sites, under 2600 Da: at 3+ or lower (%)": 100 * 5 / 6,
    "Three basic sites, over 2600 Da: at 3+ or higher (%)": 100 * 2 / 3,
    "Two basic sites, 1600 ± 25 Da: mean charge under 2.5 (%)": 100 * 2 / 3,
    "Three basic sites, 1600 ± 25 Da: mean charge over 2.5 (%)": 20,
    **{f"Trend at 1800 Da, basic sites: {sites}": sites + 0.18 for sites in range(1, 6)},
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
    "High against low flow: RMSE before correction": rmse(HIGH, LOW),
    "High against low flow: RMSE after correction": rmse(HIGH, corrected(HIGH, LOW)),
    "Peptides in Figure S7": 2,
    "Scan-to-scan fluctuation, calmest run (%)": 2,
    "Scan-to-scan fluctuation, most restless run (%)": 6,
    "Median correlation of charging with total ion current": -0.4,
    GAP.format("low"): 10,
    GAP.format("high"): 30,
    "FWHM of the representative run (m/z)": 0.002,
}


def claims(*args, **settings):
    return claims_table(study(*args, **settings)).set_index("claim")


@pytest.mark.parametrize("order", [(0, 1, 2, 3, 4), (4, 3, 2, 1, 0), (2, 1, 4, 0, 3)])
def test_every_claim_whatever_the_order_of_the_sheet(order):
    found = claims(order)["recomputed"].map(lambda text: text if text.isalpha() else float(text))
    assert found.to_dict() == {
        claim: value if isinstance(value, str) else pytest.approx(value, rel=1e-3, abs=1e-4)
        for claim, value in EXPECTED.items()
    }


@pytest.mark.parametrize("order", [(0, 1, 2, 3, 4), (1, 0, 2, 3, 4)])
def test_the_second_run_of_a_configured_pair_is_the_one_corrected(order):
    claim = "High against low flow: RMSE after correction"
    for pair, (fixed, moved) in ((["high", "low"], (HIGH, LOW)), (["low", "high"], (LOW, HIGH))):
        found = float(claims(order, batch_pairs=[pair]).loc[claim, "recomputed"])
        assert found == pytest.approx(rmse(fixed, corrected(fixed, moved)), rel=1e-3)


def test_the_gap_is_that_of_the_configured_peptides():
    gaps = claims(pair=["AAK", "TWO"]).filter(like="Gap between AAK and TWO", axis=0)
    assert gaps[["published", "recomputed"]].values.tolist() == [["", "10"], ["", "30"]]


def test_a_claim_is_blank_exactly_where_it_says_why():
    found = claims((0, 1))
    assert list(found["recomputed"] == "") == list(found["basis"].str.startswith("not computed"))
    assert found.loc["Replicate error, timsTOF, after correction (%)", "recomputed"] == ""
