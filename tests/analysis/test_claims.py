"""The claims about the paper's own peptides and runs, which no simulated study has."""

import numpy as np
import pandas as pd
import pytest

from pepcharge.analysis.claims import claims_table
from pepcharge.analysis.dataset import dataset_table
from pepcharge.analysis.run_errors import run_errors
from pepcharge.analysis.settings import AnalysisSettings
from pepcharge.analysis.study_tables import StudyTables
from pepcharge.chemistry.csd import csd_table

P3 = {
    "low": {
        "ASGQAFELILSPR": 0.02,
        "AC[Carbamidomethyl]ANPAAGSVILLENLR": 0.06,
        "AAK": 0.07,
        "TNSTFNQVVLKR": 0.9,
        "RTNSTFNQVVLK": 0.5,
    },
    "high": {
        "ASGQAFELILSPR": 0.1,
        "AC[Carbamidomethyl]ANPAAGSVILLENLR": 0.3,
        "AAK": 0.3,
        "TNSTFNQVVLKR": 1.0,
    },
}


@pytest.fixture(scope="module")
def claims():
    csds = pd.concat(
        csd_table(
            list(p3),
            np.array([[0, 1 - p, p, 0, 0] for p in p3.values()]),
            np.full(len(p3), 1600.0),
            np.full(len(p3), 3),
        ).assign(run=run)
        for run, p3 in P3.items()
    )
    runs = pd.DataFrame(
        {
            "run": list(P3),
            "members": list(P3),
            "source": "Xu",
            "sample": "s",
            "replicate": "",
            "fractions": 1,
            "csds": [5, 4],
        }
        | {
            "instrument": "",
            "analyser": "Orbitrap",
            "fwhm": 0.002,
            "simulated": False,
            "flow_nl_min": ["200", "800"],
        }
    )
    empty = pd.DataFrame(
        columns=["run", "basic_sites", "mass", "region", "mass_adjusted", "counts"]
    )
    errors = run_errors(csds, list(P3), 2)
    study = StudyTables(
        AnalysisSettings(), runs, csds, dataset_table(csds, runs), errors, *[empty] * 6
    )
    return claims_table(study).set_index("claim")


@pytest.mark.parametrize(
    ("claim", "value"),
    [
        ("Total peptides, source Xu", 9),
        ("Unique peptides", 5),
        ("CSDs at the basic site count (%)", 100 / 9),
        ("Replicate error, Orbitrap, before correction (%)", (8 + 24 + 23 + 10) / 4),
        ("Three basic sites, 1600 ± 25 Da: mean charge over 2.5 (%)", 20),
        ("p3 of TNSTFNQVVLKR (%)", 90),  # only where both isomers are
        ("p3 of ACANPAAGSVILLENLR at 800 nL/min (%)", 30),
        (
            "Pairwise differences that double from low to high flow, mean charge 2 to 2.15 (%)",
            200 / 3,
        ),
        ("High against low flow: common peptides", 4),
    ],
)
def test_recomputed(claims, claim, value):
    assert float(claims.loc[claim, "recomputed"]) == pytest.approx(value, rel=1e-3)


def test_a_claim_is_blank_exactly_where_it_says_why(claims):
    assert list(claims["recomputed"] == "") == list(claims["basis"].str.startswith("not computed"))
    assert claims.loc["Replicate error, timsTOF, after correction (%)", "recomputed"] == ""
