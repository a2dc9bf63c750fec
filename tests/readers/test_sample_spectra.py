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


def assert_arrays_are_those_of_pyteomics(path):
    open_file = gzip.open if path.suffix == ".gz" else open
    with open_file(path, "rb") as stream:
        spectra = mzml.MzML(stream, use_index=False)
        ms1_spectra = [spectrum for spectrum in spectra if spectrum.get("ms level") == 1]
    scans = read_ms1(path, lambda scan: scan).scans
    for scan, spectrum in zip(scans, ms1_spectra, strict=True):
        for ours, name in ((scan.mz, "m/z array"), (scan.intensity, "intensity array")):
            theirs = spectrum.get(name, np.empty(0))
            # pyteomics rounds numpress arrays to the type that they are labelled with.
            assert np.array_equal(ours.astype(theirs.dtype), theirs), path


def test_counts_and_arrays_are_those_of_pyteomics(samples):
    expected = pd.read_csv(samples / "expected_spectra.tsv", sep="\t")
    assert len(expected) > 20
    for row in expected.itertuples():
        path = samples / row.path
        found = pepcharge.inspect(path)
        assert found["ms1_scans"] == row.ms1_scans, path
        assert found["peaks"] == row.peaks, path
        assert found["profile_scans"] == row.profile_scans, path
        if row.ms1_scans:
            assert found["rt_first"] == pytest.approx(row.rt_first, abs=1e-5), path
            assert found["rt_last"] == pytest.approx(row.rt_last, abs=1e-5), path
        if "mzml" in path.name.lower() and path.suffix != ".mzMLb":
            assert_arrays_are_those_of_pyteomics(path)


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
    one = convert(samples / name, DEFAULTS)
    other = convert(samples / twin, DEFAULTS)
    assert np.allclose(one.rt, other.rt, atol=1e-5)
    assert np.allclose(one.mz, other.mz, rtol=2e-7, atol=0)
    assert np.allclose(one.intensity, other.intensity, rtol=1e-3)


def test_profile_centroids_lie_at_the_vendors(samples):
    ours = convert(samples / "spectra/small.mzML", DEFAULTS)
    vendor = convert(samples / "thermo/small-peakpicking-vendor-allMS.mzML", DEFAULTS)
    our_mz = ours.mz[: ours.end[0]]
    first_scan = slice(vendor.begin[0], vendor.end[0])
    tallest = np.argsort(vendor.intensity[first_scan])[-200:]
    vendor_mz = vendor.mz[first_scan][tallest]
    distance_to_nearest = np.abs(our_mz - vendor_mz[:, None]).min(axis=1)
    assert np.median(distance_to_nearest / vendor_mz) < 1e-6


def modification_times(folder):
    return {path: path.stat().st_mtime_ns for path in (folder, *folder.iterdir())}


def test_timstof_events_are_those_of_the_frames_table(samples, tmp_path):
    for original in (samples / "timstof").glob("*.d"):
        folder = shutil.copytree(original, tmp_path / "é x" / original.name)
        query = "SELECT COUNT(*), SUM(NumPeaks) FROM Frames WHERE MsMsType = 0"
        database = sqlite3.connect(f"{(folder / 'analysis.tdf').as_uri()}?immutable=1", uri=True)
        before = modification_times(folder)
        found = pepcharge.inspect(folder)
        assert (found["ms1_scans"], found["peaks"]) == database.execute(query).fetchone()
        assert modification_times(folder) == before
    assert len(list((tmp_path / "é x").iterdir())) == 4


@needs_mono
def test_a_cut_off_raw_file_is_refused(samples, tmp_path):
    path = tmp_path / "cut.raw"
    path.write_bytes((samples / "thermo/really_small.raw").read_bytes()[:400_000])
    with pytest.raises(pepcharge.InputError, match="cut off"):
        convert(path, DEFAULTS)


def test_without_mono_the_converter_is_used_or_named(simulated, tmp_path, monkeypatch):
    raw = tmp_path / "a b.raw"
    raw.write_bytes(b"\x01\xa1" + "Finnigan".encode("utf-16-le"))
    copy = shutil.which("cp")
    monkeypatch.setattr(thermo, "_start_library", lambda: None)
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(pepcharge.InputError, match="apt-get install mono-complete"):
        convert(raw, DEFAULTS)
    stand_in = tmp_path / "ThermoRawFileParser"
    # If the file of `--input=...` exists, it copies an mzML file to `--output_file=...`.
    stand_in.write_text(f'#!/bin/sh\n[ -f "${{1#*=}}" ] && {copy} "{simulated.mzml}" "${{2#*=}}"\n')
    stand_in.chmod(0o755)
    ms1 = convert(raw, DEFAULTS, threads=2)
    assert np.array_equal(ms1.mz, simulated.run.mz)
    assert ms1.info["conversion"] == "ThermoRawFileParser"
