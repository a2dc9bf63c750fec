"""Real files of every spectra format."""

import gzip
import shutil
import sqlite3

import numpy as np
import pandas as pd
import pytest
from pyteomics import mzml

import pepcharge
from pepcharge.extraction.conversion.convert import convert
from pepcharge.extraction.settings import CentroidingSettings
from pepcharge.readers.spectra import read_ms1, thermo

DEFAULTS = CentroidingSettings()
needs_mono = pytest.mark.skipif(not shutil.which("mono"), reason="Mono is not installed")


def test_counts_and_arrays_are_those_of_pyteomics(samples):
    expected = pd.read_csv(samples / "expected_spectra.tsv", sep="\t")
    assert len(expected) > 20
    for row in expected.itertuples():
        found = pepcharge.inspect(path := samples / row.path)
        assert [found[key] for key in ("ms1_scans", "peaks", "profile_scans")] == list(row[2:5]), (
            path
        )
        if row.ms1_scans:
            assert (found["rt_first"], found["rt_last"]) == pytest.approx(row[5:7], abs=1e-5), path
        if "mzml" in path.name.lower() and path.suffix != ".mzMLb":
            with (gzip.open if path.suffix == ".gz" else open)(path, "rb") as stream:
                theirs = [s for s in mzml.MzML(stream, use_index=False) if s.get("ms level") == 1]
            for ours, spectrum in zip(read_ms1(path, lambda scan: scan)[1], theirs, strict=True):
                for array, name in ((ours.mz, "m/z array"), (ours.intensity, "intensity array")):
                    # pyteomics rounds numpress arrays to the type that they are labelled with.
                    other = spectrum.get(name, np.empty(0))
                    assert np.array_equal(array.astype(other.dtype), other), path


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("spectra/GUACUG_NegativeMode_Sliced.mzML", "negative"),
        ("spectra/IM_FAIMS_test.mzML", "FAIMS"),
        ("spectra/tiny.pwiz.1.1.mzML", "ion trap"),
        ("spectra/only_ms2_mzml.mzML", "no MS1"),
        ("runs/yeast/SmallCalibratibleYeast.mgf", "no MS1"),
        pytest.param("thermo/ginkgotoxin-ms-switching.raw", "narrow", marks=needs_mono),
    ],
)
def test_runs_that_cannot_give_a_sound_csd_are_refused(samples, name, words):
    with pytest.raises(pepcharge.InputError, match=words):
        convert(samples / name, DEFAULTS)


@pytest.mark.parametrize(
    ("name", "twin"),
    [
        ("spectra/TMT10-Trial-8.mzXML", "spectra/TMT10-Trial-8.mzML"),
        ("spectra/small.mzMLb", "spectra/small.mzML"),
        ("timstof/diaPASEF.d", "timstof/diaPASEF.mzML"),
        pytest.param("thermo/really_small.raw", "thermo/really_small.mzml", marks=needs_mono),
        pytest.param("thermo/sliced_ethcd.raw", "thermo/sliced_ethcd.mzML", marks=needs_mono),
    ],
)
def test_one_run_in_two_formats(samples, name, twin):
    one, other = (convert(samples / path, DEFAULTS) for path in (name, twin))
    assert np.allclose(one.rt, other.rt, atol=1e-5)
    assert np.allclose(one.mz, other.mz, rtol=2e-7, atol=0)
    assert np.allclose(one.intensity, other.intensity, rtol=1e-3)


def test_profile_centroids_lie_at_the_vendors(samples):
    ours = convert(samples / "spectra/small.mzML", DEFAULTS)
    vendor = convert(samples / "thermo/small-peakpicking-vendor-allMS.mzML", DEFAULTS)
    mz, theirs = ours.mz[: ours.end[0]], slice(vendor.begin[0], vendor.end[0])
    tall = vendor.mz[theirs][np.argsort(vendor.intensity[theirs])[-200:]]
    assert np.median(np.abs(mz - tall[:, None]).min(axis=1) / tall) < 1e-6


def test_timstof_events_are_those_of_the_frames_table(samples, tmp_path):
    for original in (samples / "timstof").glob("*.d"):
        folder = shutil.copytree(original, tmp_path / "é x" / original.name)
        query = "SELECT COUNT(*), SUM(NumPeaks) FROM Frames WHERE MsMsType = 0"
        database = sqlite3.connect(f"{(folder / 'analysis.tdf').as_uri()}?immutable=1", uri=True)
        before = {path: path.stat().st_mtime_ns for path in (folder, *folder.iterdir())}
        found = pepcharge.inspect(folder)
        assert (found["ms1_scans"], found["peaks"]) == database.execute(query).fetchone()
        assert before == {path: path.stat().st_mtime_ns for path in (folder, *folder.iterdir())}
    assert len(list((tmp_path / "é x").iterdir())) == 4


@needs_mono
def test_a_cut_off_raw_file_is_refused(samples, tmp_path):
    (path := tmp_path / "cut.raw").write_bytes(
        (samples / "thermo/really_small.raw").read_bytes()[:400_000]
    )
    with pytest.raises(pepcharge.InputError, match="cut off"):
        convert(path, DEFAULTS)


def test_without_mono_the_converter_is_used_or_named(simulated, tmp_path, monkeypatch):
    (raw := tmp_path / "a b.raw").write_bytes(b"\x01\xa1" + "Finnigan".encode("utf-16-le"))
    copy = shutil.which("cp")
    monkeypatch.setattr(thermo, "_alpharaw", lambda: None)
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(pepcharge.InputError, match="apt-get install mono-complete"):
        convert(raw, DEFAULTS)
    stand_in = tmp_path / "ThermoRawFileParser"
    stand_in.write_text(f'#!/bin/sh\n[ -f "${{1#*=}}" ] && {copy} "{simulated.mzml}" "${{2#*=}}"\n')
    stand_in.chmod(0o755)
    ms1 = convert(raw, DEFAULTS, threads=2)
    assert np.array_equal(ms1.mz, simulated.run.mz)
    assert ms1.info["conversion"] == "ThermoRawFileParser"
