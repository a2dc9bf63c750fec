"""The searches for a scan's nearest peak, the spread of offsets, and the store of peaks."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pepcharge.extraction.calibration.scatter import spread
from pepcharge.extraction.conversion.convert import convert
from pepcharge.extraction.conversion.ms1 import read_store, write_store
from pepcharge.extraction.peaks import INDEXED_MZ, index_scan, nearest_indexed, nearest_peak
from pepcharge.extraction.settings import CentroidingSettings

mz_values = st.floats(1, 5000)


@given(st.lists(mz_values, min_size=1, max_size=40), mz_values)
def test_both_searches_find_the_nearest_peak_of_their_own_scan(peaks, target):
    # The scans on either side have a peak exactly at the target, which must not be found.
    mz = np.array([target, *sorted(peaks), target])
    begin = 1
    end = len(mz) - 1
    index = np.empty(INDEXED_MZ, np.int64)
    index_scan(mz, begin, end, index)
    by_bisection = nearest_peak(mz, begin, end, target)
    by_index = nearest_indexed(mz, begin, end, index, target)
    for found in (by_bisection, by_index):
        assert begin <= found < end
        assert abs(mz[found] - target) == np.abs(mz[begin:end] - target).min()


def test_spread_is_twice_the_median_deviation_of_near_offsets():
    assert spread(np.array([0.01, 0.02, 0.04, 0.9, np.inf]), 0.05) == pytest.approx(0.02)


def test_the_store_holds_the_run_exactly(simulated, tmp_path, monkeypatch):
    # With so few peaks reserved, the arrays must grow during the conversion.
    monkeypatch.setattr("pepcharge.extraction.conversion.convert._RESERVED_PEAKS", 5000)
    ms1 = convert(simulated.mzml, CentroidingSettings())
    write_store(ms1, tmp_path / "ms1.arrow")
    stored = read_store(tmp_path / "ms1.arrow")
    assert np.array_equal(stored.mz, simulated.run.mz)
    assert stored.info == ms1.info
    for name, array in ms1.arrays().items():
        assert np.array_equal(getattr(stored, name), array)


@pytest.mark.parametrize("count", [1, 2, 3, 10, 1001, 5000])
def test_the_spread_is_exactly_that_of_numpys_medians(count):
    offsets = np.random.default_rng(count).normal(size=count).round(2)  # rounded, to have ties
    untouched = offsets.copy()
    assert spread(offsets) == 2 * np.median(np.abs(untouched - np.median(untouched)))
    assert np.array_equal(offsets, untouched)
