from types import SimpleNamespace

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
    write_bruker(simulated.run, path := tmp_path_factory.mktemp("bruker") / "sim.d")
    return path


@given(st.lists(st.tuples(st.integers(200_000, 200_040), st.integers(1, 700)), max_size=80))
def test_centroiding_is_the_published_one(events):
    events = [*events, *((index, 1) for index in range(200_100, 200_300))]  # they show the step
    groups = []
    for index, intensity in sorted(event for event in events if event[1] > 100):
        if not groups or index > groups[-1][-1][0] + 1:
            groups.append([])
        groups[-1].append((index, intensity))
    groups = [np.array(group).T for group in groups if sum(i for _, i in group) > 500]
    tof, intensity = np.array(events, np.uint32).T.copy()
    for scan in (
        Scan(0, AXIS, intensity, events=True, tof=tof),
        Scan(0, AXIS[tof], intensity, events=True),
    ):
        mz, summed = centroids(scan, CentroidingSettings())
        assert list(summed) == [weights.sum() for _, weights in groups]
        assert list(mz) == pytest.approx(
            [np.average(AXIS[i], weights=w) for i, w in groups], abs=1e-9
        )


def test_the_timstof_route_recovers_the_truth(simulated, folder):
    result = pepcharge.extract(folder, simulated.evidence)
    assert len(result.csd) > 0.7 * len(simulated.run.truth)
    assert csd_errors(result.csd, simulated.run.truth).median() < 0.04
    assert result.summary["simulated"]


@pytest.mark.filterwarnings("ignore")
def test_alphatims_opens_the_simulated_folder(folder):
    import alphatims.bruker

    data = alphatims.bruker.TimsTOF(str(folder), mmap_detector_events=False)
    assert len(data) == pepcharge.inspect(folder)["peaks"]
    frames = list(read_ms1(folder, lambda scan: scan)[1])
    for ours, theirs in (("tof", data.tof_indices), ("intensity", data.intensity_values)):
        assert np.array_equal(np.concatenate([getattr(frame, ours) for frame in frames]), theirs)
    assert np.allclose(frames[3].mobility[frames[3].push], data[4]["mobility_values"], atol=0.005)
    assert np.allclose(data.mz_values, estimated_mz_axis(300, 1800, len(data.mz_values)))


@pytest.mark.parametrize("damage", ["cut", "miscounted"])
def test_events_that_do_not_match_the_frames_table_are_refused(folder, tmp_path, damage):
    import shutil
    import sqlite3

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
    packed = [lzf.compress(np.array(p, "<i4").tobytes(), 99) if p else b"" for p in pushes]
    offsets = 8 + 4 * 4 + np.cumsum([0, *map(len, packed)])
    header = np.array([offsets[-1], 3, *offsets], "<u4").tobytes()
    (tmp_path / "analysis.tdf_bin").write_bytes(header + b"".join(packed))
    tables = SimpleNamespace(folder=tmp_path, metadata={"TimsCompressionType": 1}, mz=np.ones(200))
    events = read_frame(tables, SimpleNamespace(number=1, offset=0, pushes=3, events=4))
    assert [list(column) for column in events] == [[0, 0, 0, 2], [100, 101, 151, 5], [7, 9, 30, 2]]
