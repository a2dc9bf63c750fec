"""The published method against the output of its authors' program, and against a known truth."""

import json
import shutil

import numpy as np
import pandas as pd
import pytest

import pepcharge
from pepcharge.chemistry.csd import I_COLUMNS
from support import assert_matches_published, csd_errors, published_runs


@pytest.mark.parametrize("name", ["K13_02ng_1min_frac1", "hek2", "hek3", "hek4"])
def test_real_runs_give_the_published_numbers(samples, name, tmp_path):
    spectra, identifications, published = published_runs(samples)[name]
    pepcharge.extract(spectra, identifications, tmp_path)
    assert_matches_published(tmp_path, published)


def test_a_simulated_run_gives_its_truth(simulated):
    result = pepcharge.extract(simulated.mzml, simulated.evidence)
    errors = csd_errors(result.csd, simulated.run.truth)
    assert len(errors) == len(result.csd) > 0.75 * len(simulated.run.truth)  # and no decoy
    assert errors.median() < 0.04
    assert set(simulated.run.truth["peptide"]) <= {
        *result.csd["peptide"],
        *result.left_out["peptide"],
    }
    assert set(result.summary["left_out"]["rows"]) == {"decoy", "matched between runs"}


@pytest.mark.parametrize("method", ["published", "adaptive"])
def test_threads_and_row_order_change_nothing(simulated, method, tmp_path):
    shuffled = pd.read_csv(simulated.evidence, sep="\t", dtype=str).sample(frac=1, random_state=0)
    shuffled.to_csv(tmp_path / "evidence.txt", sep="\t", index=False)
    pepcharge.extract(simulated.mzml, simulated.evidence, tmp_path / "a", method=method, threads=1)
    pepcharge.extract(
        simulated.mzml, tmp_path / "evidence.txt", tmp_path / "b", method=method, threads=3
    )
    for name in ("csd.tsv", "scans.parquet", "left_out.tsv", "summary.json"):
        assert (tmp_path / "a" / name).read_bytes() == (tmp_path / "b" / name).read_bytes(), name


def plain(run):
    return run.ions.assign(peptide=[peptide.proforma for peptide in run.ions["peptide"]])


def test_windows_span_all_ions_and_long_ones_are_dropped(simulated, tmp_path):
    table = plain(simulated.run).drop(columns="rt")
    long, gapped = table["peptide"].unique()[:2]
    rt = simulated.run.rt
    table = table.loc[
        ~table["peptide"].isin([long, gapped]), ["peptide", "charge", "start", "finish"]
    ]
    extra = [
        (long, 2, 5.0, 6.0),
        (long, 3, 9.0, 10.0),
        (gapped, 2, rt[40], rt[43]),
        (gapped, 3, rt[50], rt[52]),
    ]
    pd.concat([table, pd.DataFrame(extra, columns=table.columns)]).to_csv(
        tmp_path / "ids.csv", index=False
    )
    result = pepcharge.extract(simulated.mzml, tmp_path / "ids.csv", tmp_path)
    scans = pd.read_parquet(tmp_path / "scans.parquet")
    assert list(scans.loc[scans["peptide"] == gapped, "scan"]) == list(range(41, 52))
    assert result.left_out.set_index("peptide")["reason"][long] == "window of 5 min or more"
    assert scans[I_COLUMNS].isna().any(axis=None)


def test_match_times_are_traced_to_the_whole_elution(simulated, tmp_path):
    table = plain(simulated.run)
    table.drop(columns=["start", "finish"]).to_csv(tmp_path / "ids.csv", index=False)
    untraced = {"windows": {"match_reach_min": 0.02}}
    result = pepcharge.extract(simulated.mzml, tmp_path / "ids.csv", tmp_path, thresholds=untraced)
    assert csd_errors(result.csd, simulated.run.truth).median() < 0.04
    traced = pd.read_parquet(tmp_path / "scans.parquet").groupby("peptide")["rt"].agg(np.ptp)
    true = (table["finish"] - table["start"]).groupby(table["peptide"]).max()
    assert 0.7 < (traced / true).median() < 1.1


def test_the_columns_describe_the_peptide(simulated, tmp_path):
    pepcharge.extract(simulated.mzml, simulated.evidence, tmp_path)
    csd = pd.read_csv(tmp_path / "csd.tsv", sep="\t")
    assert np.allclose(csd.filter(regex=r"^p\d") @ np.arange(1, 6), csd["mean_charge"])
    sides = np.sign((csd["mean_charge"] - csd["basic_sites"]).round(8))
    assert list(csd["regime"]) == list(sides.map({-1: "under", 0: "at", 1: "over"}))
    assert list(csd["outside_window"].str.contains("1+", regex=False)) == list(
        csd["mass"] > 1798.993
    )
    assert json.loads((tmp_path / "summary.json").read_text())["format_version"] == 1


def test_three_engines_agree_on_the_yeast_slice(samples):
    folder = samples / "runs/yeast"
    tables = [
        pepcharge.extract(folder / "SmallCalibratible_Yeast.mzML", folder / name).csd
        for name in ("msms.txt", "psm.tsv", "SmallCalibratible_Yeast.mzID")
    ]
    assert len(set.intersection(*(set(table["peptide"]) for table in tables))) >= 4
    for one, other in ((0, 1), (0, 2), (1, 2)):
        assert csd_errors(tables[one], tables[other]).median() <= 0.02


@pytest.mark.skipif(not shutil.which("mono"), reason="Mono is not installed")
def test_raw_and_mzml_give_the_same_csds(samples):
    stem = samples / "runs/yeast/SmallCalibratible_Yeast"
    raw, mzml = (
        pepcharge.extract(stem.with_suffix(s), stem.with_name("psm.tsv")).csd
        for s in (".raw", ".mzML")
    )
    assert list(raw["peptide"]) == list(mzml["peptide"])
    assert csd_errors(raw, mzml).max() < 1e-6
