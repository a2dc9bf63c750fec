"""Finds the peak of a scan that lies nearest to an expected m/z.

The searches take the m/z of all of a run's peaks as one array, and a scan as the part `begin:end`
of it, which is in ascending order. They return positions in the whole array. A run needs tens of
millions of searches, so there are three, for different situations:

- `nearest_peak` is for a single search of a scan.
- `nearest_from` is for a target close to a peak that is already known, such as the next isotope.
- `nearest_indexed` is for many searches of one scan, after `index_scan`.
"""

import numpy as np

from pepcharge.support.kernels import inlined, kernel

# The length of a scan's index. Peaks of higher m/z are found too, but more slowly.
INDEXED_MZ = 2048
# Most walks from a nearby peak end within this many peaks.
_SHORT_WALK = 8


@inlined
def unsigned(index: int) -> np.uint64:
    """Mark an index as not negative, which spares numba a test for counting from the end."""
    return np.uint64(index)


@inlined
def clipped_index(value: float, size: int) -> int:
    """Round `value` down to an index from 0 to `size - 1`. NaN gives 0.

    The limits come before `int`, whose result for NaN or a huge number can be anything.
    """
    last = float(size - 1)
    value = value if value > 0 else 0.0
    value = value if value < last else last
    return int(value)


@kernel
def first_at_least(mz: np.ndarray, begin: int, end: int, target: float) -> int:
    """Return the scan's first peak at or above `target`, or `end` if there is none.

    This form of binary search compiles without branches, which random targets would mispredict.
    """
    first = begin
    size = end - begin
    if size <= 0:
        return first
    while size > 1:
        half = size // 2
        if mz[unsigned(first + half - 1)] < target:
            first += half
        size -= half
    if mz[unsigned(first)] < target:
        first += 1
    return first


@inlined
def nearest_from(mz: np.ndarray, begin: int, end: int, start: int, target: float) -> int:
    """Return the peak nearest to `target`, walking from the peak `start`.

    The scan must not be empty. Of two peaks that are equally near, the lower is returned.
    """
    peak = start
    if start + _SHORT_WALK <= end:
        # Counting the peaks to pass is faster than testing after each whether to go on.
        for step in range(_SHORT_WALK):
            if mz[unsigned(start + step)] < target:
                peak += 1
    while peak < end and mz[unsigned(peak)] < target:
        peak += 1
    while peak > begin and mz[unsigned(peak - 1)] >= target:
        peak -= 1
    below = max(peak - 1, begin)
    above = min(peak, end - 1)
    return below if target - mz[unsigned(below)] <= mz[unsigned(above)] - target else above


@kernel
def nearest_peak(mz: np.ndarray, begin: int, end: int, target: float) -> int:
    """Return the peak nearest to `target`. The scan must not be empty."""
    start = first_at_least(mz, begin, end, target)
    return nearest_from(mz, begin, end, start, target)


@kernel
def index_scan(mz: np.ndarray, begin: int, end: int, index: np.ndarray) -> None:
    """Fill `index`, so that `index[500]` is the scan's first peak at or above m/z 500."""
    index[:] = end
    for peak in range(end - 1, begin - 1, -1):
        whole_mz = clipped_index(mz[unsigned(peak)], len(index))
        index[unsigned(whole_mz)] = peak
    # A whole m/z without a peak of its own points to the next peak above it.
    for whole_mz in range(len(index) - 2, -1, -1):
        index[whole_mz] = min(index[whole_mz], index[whole_mz + 1])


@inlined
def nearest_indexed(mz: np.ndarray, begin: int, end: int, index: np.ndarray, target: float) -> int:
    """Return the peak nearest to `target`, in a non-empty scan whose `index` has been filled."""
    whole_mz = clipped_index(target, len(index))
    return nearest_from(mz, begin, end, index[unsigned(whole_mz)], target)
