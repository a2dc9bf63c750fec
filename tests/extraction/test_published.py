"""The published method against the output of its authors' program, and against a known truth."""

import json
import shutil
from itertools import combinations

import numpy as np
import pandas as pd
import pytest

import pepcharge
from pepcharge.chemistry.csd import I_COLUMNS
from support import assert_matches_published, csd_errors, published_runs

HEAVIEST_SINGLY_CHARGED = 1798.993  # whose m/z is the end of the simulated scan window


def plain_table(run):
    """Return a simulated run's ions as a plain table of identifications."""
    return run.ions.assign(peptide=[peptide.proforma for peptide in run.ions["peptide"]])


@pytest.mark.parametrize("name", ["K13_02ng_1min_frac1", "hek2", "hek3", "hek4"])
def test_real_runs_give_the_published_numbers(samples, name, tmp_path):
    spectra, identifications, published = published_runs(samples)[name]
    pepcharge.extract(spectra, identifications, tmp_path)
    assert_matches_published(tmp_path, published)


def test_a_simulated_run_gives_its_truth(simulated):
    truth = simulated.run.truth
    result = pepcharge.extract(simulated.mzml, simulated.evidence)
    errors = csd_errors(result.csd, truth)
    assert len(errors) == len(result.csd)  # so no decoy got a CSD
    assert len(result.csd) > 0.75 * len(truth)
    assert errors.median() < 0.04
    accounted_for = set(result.csd["peptide"]) | set(result.left_out["peptide"])
    assert set(truth["peptide"]) <= accounted_for
    assert set(result.summary["left_out"]["rows"]) == {"decoy", "matched between runs"}


@pytest.mark.parametrize("method", ["published", "adaptive"])
def test_threads_and_row_order_change_nothing(simulated, method, tmp_path):
    shuffled = tmp_path / "evidence.txt"
    evidence = pd.read_csv(simulated.evidence, sep="\t", dtype=str)
    evidence.sample(frac=1, random_state=0).to_csv(shuffled, sep="\t", index=False)
    pepcharge.extract(simulated.mzml, simulated.evidence, tmp_path / "a", method=method, threads=1)
    pepcharge.extract(simulated.mzml, shuffled, tmp_path / "b", method=method, threads=3)
    for name in ("csd.tsv", "scans.parquet", "left_out.tsv", "summary.json"):
        assert (tmp_path / "a" / name).read_bytes() == (tmp_path / "b" / name).read_bytes(), name


def test_windows_span_all_ions_and_long_ones_are_dropped(simulated, tmp_path):
    """Two peptides get two ions each, with a gap between them that belongs to the window."""
    columns = ["peptide", "charge", "start", "finish"]
    table = plain_table(simulated.run)[columns]
    long, gapped = table["peptide"].unique()[:2]
    rt = simulated.run.rt
    new_rows = [
        (long, 2, 5.0, 6.0),
        (long, 3, 9.0, 10.0),
        (gapped, 2, rt[40], rt[43]),
        (gapped, 3, rt[50], rt[52]),
    ]
    others = table[~table["peptide"].isin([long, gapped])]
    table = pd.concat([others, pd.DataFrame(new_rows, columns=columns)])
    table.to_csv(tmp_path / "ids.csv", index=False)

    result = pepcharge.extract(simulated.mzml, tmp_path / "ids.csv", tmp_path)
    scans = pd.read_parquet(tmp_path / "scans.parquet")
    assert list(scans.loc[scans["peptide"] == gapped, "scan"]) == list(range(41, 52))
    assert result.left_out.set_index("peptide")["reason"][long] == "window of 5 min or more"
    assert scans[I_COLUMNS].isna().any(axis=None)


def test_match_times_are_traced_to_the_whole_elution(simulated, tmp_path):
    table = plain_table(simulated.run)
    identifications = tmp_path / "ids.csv"
    table.drop(columns=["start", "finish"]).to_csv(identifications, index=False)
    short_reach = {"windows": {"match_reach_min": 0.02}}  # so that tracing sets the windows
    result = pepcharge.extract(simulated.mzml, identifications, tmp_path, thresholds=short_reach)
    assert csd_errors(result.csd, simulated.run.truth).median() < 0.04

    scans = pd.read_parquet(tmp_path / "scans.parquet")
    traced_width = scans.groupby("peptide")["rt"].agg(np.ptp)
    true_width = (table["finish"] - table["start"]).groupby(table["peptide"]).max()
    assert 0.7 < (traced_width / true_width).median() < 1.1


def test_the_columns_describe_the_peptide(simulated, tmp_path):
    pepcharge.extract(simulated.mzml, simulated.evidence, tmp_path)
    csd = pd.read_csv(tmp_path / "csd.tsv", sep="\t")
    assert np.allclose(csd.filter(regex=r"^p\d") @ np.arange(1, 6), csd["mean_charge"])
    sides = np.sign((csd["mean_charge"] - csd["basic_sites"]).round(8))
    assert list(csd["regime"]) == list(sides.map({-1: "under", 0: "at", 1: "over"}))
    is_flagged = csd["outside_window"].str.contains("1+", regex=False)
    assert list(is_flagged) == list(csd["mass"] > HEAVIEST_SINGLY_CHARGED)
    assert json.loads((tmp_path / "summary.json").read_text())["format_version"] == 1


def test_three_engines_agree_on_the_yeast_slice(samples):
    folder = samples / "runs/yeast"
    tables = [
        pepcharge.extract(folder / "SmallCalibratible_Yeast.mzML", folder / name).csd
        for name in ("msms.txt", "psm.tsv", "SmallCalibratible_Yeast.mzID")
    ]
    peptides = [set(table["peptide"]) for table in tables]
    assert len(set.intersection(*peptides)) >= 4
    for one, other in combinations(tables, 2):
        assert csd_errors(one, other).median() <= 0.02


@pytest.mark.skipif(not shutil.which("mono"), reason="Mono is not installed")
def test_raw_and_mzml_give_the_same_csds(samples):
    folder = samples / "runs/yeast"
    raw = pepcharge.extract(folder / "SmallCalibratible_Yeast.raw", folder / "psm.tsv").csd
    mzml = pepcharge.extract(folder / "SmallCalibratible_Yeast.mzML", folder / "psm.tsv").csd
    assert list(raw["peptide"]) == list(mzml["peptide"])
    assert csd_errors(raw, mzml).max() < 1e-6
