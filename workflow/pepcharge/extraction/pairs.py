"""Pairs each ion or peptide with the scans in its elution window.

Calibration and the readings both have one row for each such pair.
"""

from collections.abc import Callable
from typing import NamedTuple, TypeVar

import numpy as np

from pepcharge.extraction.conversion.ms1 import Ms1
from pepcharge.support.kernels import kernel
from pepcharge.support.threads import in_ranges

Result = TypeVar("Result")


class Pairs(NamedTuple):
    """A row for each target (an ion or a peptide) and each scan in its window."""

    bounds: np.ndarray  # target `i` has the rows `bounds[i]:bounds[i + 1]`
    target: np.ndarray  # each row's target
    scan: np.ndarray  # each row's scan, as its position in Ms1
    by_scan: np.ndarray  # the numbers of all rows, in order of scan


def pair_up(
    ms1: Ms1, start: np.ndarray, finish: np.ndarray, usable: np.ndarray | None = None
) -> Pairs:
    """Pair each target with the scans between its `start` and `finish`, which are in minutes.

    `usable` tells for each scan whether to take it. By default all are taken.
    """
    if usable is None:
        usable = np.ones(len(ms1.rt), bool)
    first, stop = ms1.within(start, finish)
    return _pair_up(first.astype(np.int64), stop.astype(np.int64), usable.astype(bool))


def in_blocks(pairs: Pairs, work: Callable[[np.ndarray], Result], threads: int) -> list[Result]:
    """Call `work(rows)` on blocks of row numbers that cover all pairs, and return its results.

    The rows come in order of scan, so that a scan's peaks stay in the processor's cache.
    """

    def work_on_block(first: int, stop: int) -> Result:
        return work(pairs.by_scan[first:stop])

    return in_ranges(work_on_block, len(pairs.by_scan), threads)


@kernel
def _pair_up(first: np.ndarray, stop: np.ndarray, usable: np.ndarray) -> Pairs:
    """Pair target `i` with the usable scans among `first[i]:stop[i]`."""
    # Count the rows of each target and of each scan.
    bounds = np.zeros(len(first) + 1, np.int64)
    next_of_scan = np.zeros(len(usable) + 1, np.int64)
    row_count = 0
    for target in range(len(first)):
        for scan in range(first[target], stop[target]):
            if usable[scan]:
                row_count += 1
                next_of_scan[scan + 1] += 1
        bounds[target + 1] = row_count

    # The running total tells where in `by_scan` each scan's rows begin.
    for scan in range(len(usable)):
        next_of_scan[scan + 1] += next_of_scan[scan]

    row_target = np.empty(row_count, np.int32)
    row_scan = np.empty(row_count, np.int32)
    by_scan = np.empty(row_count, np.int64)
    row = 0
    for target in range(len(first)):
        for scan in range(first[target], stop[target]):
            if usable[scan]:
                row_target[row] = target
                row_scan[row] = scan
                by_scan[next_of_scan[scan]] = row
                next_of_scan[scan] += 1
                row += 1
    return Pairs(bounds, row_target, row_scan, by_scan)
