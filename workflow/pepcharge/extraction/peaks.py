"""Finding peaks near expected m/z values, and pairing things with the scans in their windows."""

from typing import NamedTuple

import numpy as np

from pepcharge.support.kernels import inlined, kernel

Spectra = tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]
"""`Ms1.peaks`: begin, end, m/z and intensity."""

INDEXED_MZ = 2048
_STRIDE = 8


class Pairs(NamedTuple):
    """Owners (ions or peptides) paired with scans. Owner `o` has rows `bounds[o]:bounds[o + 1]`."""

    bounds: np.ndarray
    owner: np.ndarray
    scan: np.ndarray  # position in Ms1
    by_scan: np.ndarray  # the rows in order of scan, in which a scan's peaks stay in the cache


def pair_up(first: np.ndarray, stop: np.ndarray, usable: np.ndarray) -> Pairs:
    """Pair each owner with the `usable` scans among `first:stop`."""
    return Pairs(*_pair_up(first.astype(np.int64), stop.astype(np.int64), usable.astype(np.bool_)))


@kernel
def _pair_up(first: np.ndarray, stop: np.ndarray, usable: np.ndarray) -> tuple:
    bounds = np.zeros(len(first) + 1, np.int64)
    slot = np.zeros(len(usable) + 1, np.int64)
    for o in range(len(first)):
        bounds[o + 1] = bounds[o]
        for s in range(first[o], stop[o]):
            bounds[o + 1] += usable[s]
            slot[s + 1] += usable[s]
    for s in range(len(usable)):
        slot[s + 1] += slot[s]
    owner, scan = np.empty(bounds[-1], np.int32), np.empty(bounds[-1], np.int32)
    by_scan = np.empty(bounds[-1], np.int64)
    row = 0
    for o in range(len(first)):
        for s in range(first[o], stop[o]):
            if usable[s]:
                owner[row], scan[row], by_scan[slot[s]] = o, s, row
                slot[s] += 1
                row += 1
    return bounds, owner, scan, by_scan


@kernel
def first_at_least(mz: np.ndarray, low: int, high: int, target: float) -> int:
    """Binary search without branches, which random targets would mispredict."""
    size = high - low
    if size <= 0:
        return low
    while size > 1:
        half = size >> 1
        low += half * (mz[np.uint64(low + half - 1)] < target)
        size -= half
    return low + (mz[np.uint64(low)] < target)


@inlined
def nearest_from(mz: np.ndarray, low: int, high: int, at: int, target: float) -> int:
    """The peak of the non-empty `low:high` nearest to `target`, walking from one close by."""
    # Unsigned indices spare numba's check for negative ones.
    if at + _STRIDE <= high:  # most walks end within it, and counting has no branch to mispredict
        passed = 0
        for step in range(_STRIDE):
            passed += mz[np.uint64(at + step)] < target
        at += passed
    while at < high and mz[np.uint64(at)] < target:
        at += 1
    while at > low and mz[np.uint64(at - 1)] >= target:
        at -= 1
    below, above = max(at - 1, low), min(at, high - 1)
    return below if target - mz[np.uint64(below)] <= mz[np.uint64(above)] - target else above


@kernel
def nearest_peak(mz: np.ndarray, low: int, high: int, target: float) -> int:
    return nearest_from(mz, low, high, first_at_least(mz, low, high, target), target)


@inlined
def clipped_index(value: float, size: int) -> int:
    """Round `value` down to an index from 0 to `size - 1`. NaN gives 0.

    The limits come before `int`, whose result for NaN or a huge number can be anything.
    """
    value = value if value > 0 else 0.0
    last = float(size - 1)
    return int(value if value < last else last)


@kernel
def index_scan(mz: np.ndarray, low: int, high: int, starts: np.ndarray) -> None:
    """Fill `starts` with the first peak at or after each whole m/z, to search a scan often."""
    starts[:] = high
    for peak in range(high - 1, low - 1, -1):
        whole = clipped_index(mz[np.uint64(peak)], len(starts))
        starts[np.uint64(whole)] = peak
    for whole in range(len(starts) - 2, -1, -1):
        starts[whole] = min(starts[whole], starts[whole + 1])


@inlined
def nearest_indexed(mz: np.ndarray, low: int, high: int, starts: np.ndarray, target: float) -> int:
    whole = clipped_index(target, len(starts))
    return nearest_from(mz, low, high, starts[np.uint64(whole)], target)


def spread(offsets: np.ndarray, limit: float = np.inf) -> float:
    """The paper's FWHM: twice the median absolute deviation of the offsets within the limit."""
    near = offsets[np.abs(offsets) <= limit]
    if not len(near):
        return np.nan
    near -= np.median(near, overwrite_input=True)
    return 2 * float(np.median(np.abs(near, out=near), overwrite_input=True))
