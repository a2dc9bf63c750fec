import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pepcharge.chemistry.peptide import parse_proforma
from pepcharge.companions.ccs import analyses, simulation
from pepcharge.companions.ccs.accuracy import accuracy_table, compare
from pepcharge.companions.ccs.power_law import fit_power_law
from pepcharge.companions.ccs.scales import gravy, histidine_position


def test_planted_trends_and_sequence_effects_are_found(ccs, simulated):
    summary = json.loads(ccs("analyse", simulated / "true_ions.tsv", "-o", "out").out)
    assert [trend["charge"] for trend in summary["trends"]] == [2, 3, 4]
    for trend in summary["trends"]:
        assert trend["exponent"] == pytest.approx(simulation.TREND_EXPONENT, abs=0.03)
    signs = {"gravy": 1, "proline_fraction": -1, "histidine_position": -1}
    assert len(summary["determinants"]) == 9
    for row in summary["determinants"]:
        assert row["spearman_r"] * signs[row["property"]] > 0.15
    shift = summary["lysc_against_lysn"][0]["median_percent"]
    assert shift == pytest.approx(100 * simulation.LYSINE_SHIFT, abs=0.3)
    assert len(list(Path("out").glob("*.png"))) == 3


def test_one_ion_is_too_few_for_trends_but_is_no_error(ccs):
    Path("in.tsv").write_text("peptide\tcharge\tccs\nPEPTIDEK\t2\t300\n")
    summary = json.loads(ccs("analyse", "in.tsv", "-o", "out").out)
    assert summary["ions"] == 1
    assert summary["trends"] == []
    assert summary["simulated"] is False


@given(st.floats(1, 50), st.floats(0.2, 1))
def test_a_power_law_is_fitted_exactly(factor, exponent):
    mz = np.linspace(300, 1700, 9)
    assert fit_power_law(mz, factor * mz**exponent) == pytest.approx((factor, exponent))


def test_uniqueness_matches_comparing_every_pair():
    random = np.random.default_rng(0)
    mz = random.uniform(500, 500.1, 300)
    ccs = random.uniform(320, 380, 300)
    table = analyses.uniqueness(pd.DataFrame({"mz": mz, "ccs": ccs, "charge": 2, "tryptic": True}))

    def near(values, tolerance):
        return np.maximum.outer(values, values) / np.minimum.outer(values, values) <= 1 + tolerance

    for row in table.itertuples():
        is_confusable = near(mz, 1.5e-6) & near(ccs, row.ccs_tolerance_percent / 100)
        is_unique = is_confusable.sum(axis=1) == 1  # an ion is always near itself
        assert row.unique_percent == pytest.approx(100 * np.mean(is_unique))
    assert table["unique_percent"].iloc[0] > 90
    assert table["unique_percent"].iloc[-1] < 10


def test_lysine_pairs_need_the_same_charge_and_modifications():
    rows = [
        ("AM[Oxidation]GK", 2, 330),
        ("KAM[Oxidation]G", 2, 300),
        ("AMGK", 2, 300),
        ("KAMG", 3, 400),
        ("[Acetyl]-AMGK", 3, 400),
        ("KKK", 2, 250),
    ]
    texts, charges, ccs = zip(*rows, strict=True)
    peptides = [parse_proforma(text) for text in texts]
    ions = analyses.describe_ions(peptides, np.array(charges), np.array(ccs))
    [pair] = analyses.lysine_pairs(ions, peptides).itertuples()
    assert pair.lysn == "KAM[Oxidation]G"
    assert pair.shift_percent == pytest.approx(10)


def test_sequence_properties():
    assert gravy("IR") == 0
    assert gravy("AV") == pytest.approx(3)
    assert histidine_position("HAAAK") == 0
    assert histidine_position("AAAAH") == 1
    assert histidine_position("HAHAK") == 0.25


def test_one_shift_per_charge_removes_a_calibration_difference():
    charge = np.array([2, 2, 3, 3, 3])
    measured = np.array([400.0, 400, 500, 500, 500])
    predicted = measured + np.array([8, 8, -10, -10, np.nan])
    table = accuracy_table(compare(charge, measured, predicted))
    assert table["ions"].tolist() == [4, 2, 2]
    assert table["median_error_percent"].tolist() == pytest.approx([2, 2, 2])
    assert table["shifted_median_error_percent"].tolist() == [0, 0, 0]
