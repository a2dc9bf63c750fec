"""Reading timsTOF folders, and centroiding their detector events."""

import shutil
import sqlite3
from types import SimpleNamespace

import alphatims.bruker
import lzf
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import pepcharge
from pepcharge.extraction.conversion.centroid import centroids
from pepcharge.extraction.settings import CentroidingSettings
from pepcharge.readers.spectra import read_ms1
from pepcharge.readers.spectra.bruker_frames import read_frame
from pepcharge.readers.spectra.bruker_tables import estimated_mz_axis
from pepcharge.readers.spectra.scan import Scan
from pepcharge.simulation.bruker import write_bruker
from support import csd_errors

AXIS = estimated_mz_axis(100, 1700, 396_000)


@pytest.fixture(scope="module")
def folder(simulated, tmp_path_factory):
    path = tmp_path_factory.mktemp("bruker") / "sim.d"
    write_bruker(simulated.run, path)
    return path


def published_centroids(events):
    """Return the m/z and intensities of the peaks, given (TOF index, intensity) of each event."""
    groups = []
    previous_index = None
    for index, intensity in sorted(events):
        if intensity <= 100:
            continue
        if previous_index is None or index > previous_index + 1:
            groups.append([])
        groups[-1].append((index, intensity))
        previous_index = index

    peak_mz = []
    peak_intensity = []
    for group in groups:
        indices, intensities = np.array(group).T
        if intensities.sum() > 500:
            peak_mz.append(np.average(AXIS[indices], weights=intensities))
            peak_intensity.append(intensities.sum())
    return peak_mz, peak_intensity


@given(st.lists(st.tuples(st.integers(200_000, 200_040), st.integers(1, 700)), max_size=80))
def test_centroiding_is_the_published_one(events):
    # Without TOF indices, the step between them is found from weak events such as these.
    events = events + [(index, 1) for index in range(200_100, 200_300)]
    expected_mz, expected_intensity = published_centroids(events)
    tof, intensity = np.array(events, np.uint32).T.copy()
    with_indices = Scan(0, AXIS, intensity, events=True, tof=tof)
    with_mz_only = Scan(0, AXIS[tof], intensity, events=True)
    for scan in (with_indices, with_mz_only):
        peaks = centroids(scan, CentroidingSettings())
        assert list(peaks.intensity) == expected_intensity
        assert list(peaks.mz) == pytest.approx(expected_mz, abs=1e-9)


def test_the_timstof_route_recovers_the_truth(simulated, folder):
    result = pepcharge.extract(folder, simulated.evidence)
    assert len(result.csd) > 0.7 * len(simulated.run.truth)
    assert csd_errors(result.csd, simulated.run.truth).median() < 0.04
    assert result.summary["simulated"]


@pytest.mark.filterwarnings("ignore")
def test_alphatims_opens_the_simulated_folder(folder):
    data = alphatims.bruker.TimsTOF(str(folder), mmap_detector_events=False)
    assert len(data) == pepcharge.inspect(folder)["peaks"]
    frames = list(read_ms1(folder, lambda scan: scan).scans)
    tof = np.concatenate([frame.tof for frame in frames])
    intensity = np.concatenate([frame.intensity for frame in frames])
    assert np.array_equal(tof, data.tof_indices)
    assert np.array_equal(intensity, data.intensity_values)
    place = 3
    frame = frames[place]
    their_events = data[place + 1]  # alphatims counts frames from one
    assert np.allclose(frame.mobility[frame.push], their_events["mobility_values"], atol=0.005)
    assert np.allclose(data.mz_values, estimated_mz_axis(300, 1800, len(data.mz_values)))


@pytest.mark.parametrize("damage", ["cut", "miscounted"])
def test_events_that_do_not_match_the_frames_table_are_refused(folder, tmp_path, damage):
    copy = shutil.copytree(folder, tmp_path / "bad.d")
    if damage == "cut":
        (copy / "analysis.tdf_bin").write_bytes((folder / "analysis.tdf_bin").read_bytes()[:-500])
    else:
        with sqlite3.connect(copy / "analysis.tdf") as database:
            database.execute("UPDATE Frames SET NumPeaks = 2 * NumPeaks WHERE Id = 7")
    with pytest.raises(pepcharge.InputError, match="does not match the Frames table"):
        pepcharge.inspect(copy)


def test_lzf_frames(tmp_path):
    """Compression type 1: each push on its own, as negative steps and positive intensities."""
    pushes = [[-100, 7, 9, -50, 30], [], [-5, 2]]
    packed = [
        lzf.compress(np.array(words, "<i4").tobytes(), 99) if words else b"" for words in pushes
    ]
    # The frame starts with its size, its number of pushes, and the four edges of those.
    edges = 8 + 4 * 4 + np.cumsum([0, *map(len, packed)])
    header = np.array([edges[-1], len(pushes), *edges], "<u4").tobytes()
    (tmp_path / "analysis.tdf_bin").write_bytes(header + b"".join(packed))
    tables = SimpleNamespace(folder=tmp_path, metadata={"TimsCompressionType": 1}, mz=np.ones(200))
    events = read_frame(tables, SimpleNamespace(number=1, offset=0, pushes=3, events=4))
    assert list(events.push) == [0, 0, 0, 2]
    assert list(events.tof) == [100, 101, 151, 5]
    assert list(events.intensity) == [7, 9, 30, 2]
