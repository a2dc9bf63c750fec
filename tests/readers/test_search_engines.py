"""Real results of several search engines, and the q-values that are computed for them."""

from typing import NamedTuple

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import pepcharge
from pepcharge.readers.identifications import read_identifications
from pepcharge.readers.identifications.fdr import target_decoy_q_values
from pepcharge.readers.settings import IdentificationSettings


class Sample(NamedTuple):
    format: str
    rows: int
    peptide: str  # one of the file's
    minutes: float  # the time that the file gives that peptide


SAMPLES = {
    "PXD035029_head.pepXML.gz": Sample("pepxml", 182, "RAT[Phospho]PEKKPK", 825.8 / 60),
    "msfragger_target_decoy.pepXML.gz": Sample("pepxml", 3389, "GHVSHGHGR", 537.234 / 60),
    "diann_1.8.1_report_head.tsv": Sample("diann", 100, "AAAAASAAGPGGLVAGK", 7.60622),
    "maxquant.mzTab": Sample("mztab", 6, "LLESEEC[Carbamidomethyl]R", 0.50957),
    "msreport_fragpipe_psm.tsv": Sample("fragpipe", 20, "NM[Oxidation]SIIDAFK", 1389.4636 / 60),
    "results.sage.tsv": Sample("sage", 1, "LQSRPAAPPAPGPGQLTLR", 108.2854),
    "sage_v0_14.tsv": Sample("sage", 19, "DIVM[Oxidation]SQSPSSLAVSVGE", 47.584812),
    "../runs/yeast/SmallCalibratible_Yeast.mzID": Sample(
        "mzidentml", 73, "KAPAGGAADAAAK", 24.80555
    ),
}


@pytest.mark.parametrize("name", SAMPLES)
def test_real_results_under_a_name_that_says_nothing(samples, name, tmp_path):
    path = tmp_path / "results"
    path.write_bytes((samples / "identifications" / name).read_bytes())
    rows = read_identifications(path)
    expected = SAMPLES[name]
    assert rows.attrs["format"] == expected.format
    assert len(rows) == expected.rows
    assert set(rows["left_out"]) <= {"", "decoy", "q-value above the cut"}  # so all masses agree
    times = rows["start"].fillna(rows["rt"])[rows["peptide"] == expected.peptide]
    assert np.isclose(times, expected.minutes, atol=1e-4).any()


def test_q_values_come_from_decoys_where_none_are_stated(samples):
    rows = read_identifications(samples / "identifications/msfragger_target_decoy.pepXML.gz")
    passing = rows[rows["q_value"] <= 0.01]
    assert (rows["left_out"] == "").mean() == pytest.approx(0.356, abs=0.005)
    assert 0 < passing["decoy"].sum() <= 0.01 * (~passing["decoy"]).sum()


def test_matches_without_times_keep_their_scan_numbers(samples):
    rows = read_identifications(samples / "identifications/test_msgf.mzid")
    assert list(rows["scan"]) == [26559, 28404]
    assert list(rows["left_out"]) == ["", ""]
    assert rows["peptide"][1] == "NLANPTSVILASIQM[Oxidation]LEYLGMADK"


@given(st.lists(st.tuples(st.integers(0, 8), st.booleans()), min_size=1, max_size=30))
def test_a_q_value_is_the_least_fdr_that_admits_the_match(matches):
    scores = np.array([score for score, _ in matches])
    decoy = np.array([is_decoy for _, is_decoy in matches])

    def fdr(threshold):
        accepted = scores >= threshold
        decoys = (accepted & decoy).sum()
        targets = (accepted & ~decoy).sum()
        return min(1, decoys / max(1, targets))

    def least_fdr(score):
        return min(fdr(threshold) for threshold in scores if threshold <= score)

    expected = [least_fdr(score) for score in scores]
    assert target_decoy_q_values(scores, decoy) == pytest.approx(expected)


def test_results_that_may_be_unfiltered_are_refused(tmp_path):
    path = tmp_path / "a.mzTab"
    path.write_text(
        "MTD\tmzTab-version\t1.0.0\nMTD\tms_run[1]-location\tfile:///data/my%20run.mzML\n"
        "PSH\tsequence\tPSM_ID\tmodifications\tretention_time\tcharge\tspectra_ref\n"
        "PSM\tAMK\t1\t0-UNIMOD:1,2-CHEMMOD:+15.9949\t90\t2\tms_run[1]:scan=5\n"
    )
    with pytest.raises(pepcharge.InputError, match="no q-values"):
        read_identifications(path)
    row = read_identifications(path, IdentificationSettings(q_value=1)).iloc[0]
    assert row[["run", "peptide", "rt"]].tolist() == ["my run", "[Acetyl]-AM[Oxidation]K", 1.5]


def test_diann_as_parquet(tmp_path):
    table = {
        "Run": ["a", "b", "b"],
        "Modified.Sequence": ["(UniMod:1)AC(UniMod:4)K", "AAK", "AAK"],
        "Precursor.Charge": [2, 2, 3],
        "RT.Start": 1.0,
        "RT.Stop": 1.25,
        "Q.Value": [0.001, 0.001, 0.2],
    }
    path = tmp_path / "report.parquet"
    pd.DataFrame(table).to_parquet(path)
    assert read_identifications(path)["peptide"][0] == "[Acetyl]-AC[Carbamidomethyl]K"
    found = pepcharge.inspect(path)
    expected = {"runs": 2, "ions": 3, "peptides": 2, "usable_ions": 2}
    assert {key: found[key] for key in expected} == expected
