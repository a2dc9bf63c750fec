import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pepcharge.extraction.conversion.convert import convert
from pepcharge.extraction.conversion.ms1 import read_store, write_store
from pepcharge.extraction.peaks import INDEXED_MZ, index_scan, nearest_indexed, nearest_peak, spread
from pepcharge.extraction.settings import CentroidingSettings

mz_values = st.floats(1, 5000)


@given(st.lists(mz_values, min_size=1, max_size=40), mz_values)
def test_both_searches_find_the_nearest_peak_of_their_own_scan(peaks, target):
    mz, stop = np.array([target, *sorted(peaks), target]), len(peaks) + 1
    index_scan(mz, 1, stop, starts := np.empty(INDEXED_MZ, np.int64))
    for found in (nearest_peak(mz, 1, stop, target), nearest_indexed(mz, 1, stop, starts, target)):
        assert 1 <= found < stop
        assert abs(mz[found] - target) == np.abs(mz[1:-1] - target).min()


def test_spread_is_twice_the_median_deviation_of_near_offsets():
    assert spread(np.array([0.01, 0.02, 0.04, 0.9, np.inf]), 0.05) == pytest.approx(0.02)


def test_the_store_holds_the_run_exactly(simulated, tmp_path, monkeypatch):
    monkeypatch.setattr(
        "pepcharge.extraction.conversion.convert._RESERVED_PEAKS", 5000
    )  # so that it must grow
    ms1 = convert(simulated.mzml, CentroidingSettings())
    write_store(ms1, tmp_path / "ms1.arrow")
    stored = read_store(tmp_path / "ms1.arrow")
    assert np.array_equal(stored.mz, simulated.run.mz)
    assert stored.info == ms1.info
    for name, array in ms1.arrays().items():
        assert np.array_equal(getattr(stored, name), array)
