"""Picks the peaks of an ion's mobilograms, after they have been summed over frames."""

from typing import NamedTuple

import numpy as np

from pepcharge.extraction.mobility.mobilograms import BINS
from pepcharge.support.kernels import inlined, kernel

MOST_PEAKS = 4  # of one ion
_NOISE_RISE = 1.1  # a rise by less than this factor is noise, and not the next peak
# A peak also ends where it falls under this share of its apex, once it is this many bins from it.
_TAIL = 0.05
_LEAST_HALF_WIDTH = 3


class PickedPeak(NamedTuple):
    """A peak that covers the mobility bins `first:stop`."""

    apex: int
    first: int
    stop: int


@kernel
def envelope_mobilogram(mobilograms: np.ndarray, shares: np.ndarray) -> np.ndarray:
    """Return, for each bin, as much of the whole envelope as the first two isotopes both show.

    `mobilograms` has a row per channel. Each is smoothed with the weights 1, 4, 1, and divided by
    its isotope's share. Foreign ions seldom raise both isotopes, so the lesser of the two counts.
    """
    envelope = np.empty(BINS)
    for i in range(BINS):
        lesser = np.inf
        for isotope in range(2):
            before = mobilograms[isotope, max(i - 1, 0)]
            after = mobilograms[isotope, min(i + 1, BINS - 1)]
            smoothed = (before + 4.0 * mobilograms[isotope, i] + after) / 6
            lesser = min(lesser, smoothed / shares[isotope])
        envelope[i] = max(lesser, 0.0)
    return envelope


@kernel
def pick_peaks(envelope: np.ndarray) -> list[PickedPeak]:
    """Return the tallest peaks of an `envelope_mobilogram`, tallest first. They do not overlap."""
    remaining = envelope.copy()
    peaks = []
    for _ in range(MOST_PEAKS):
        apex = int(np.argmax(remaining))
        if remaining[apex] == 0:
            break
        first = _last_bin(remaining, apex, -1)
        stop = _last_bin(remaining, apex, 1) + 1
        peaks.append(PickedPeak(apex, first, stop))
        remaining[first:stop] = 0
    return peaks


@inlined
def _last_bin(envelope: np.ndarray, apex: int, direction: int) -> int:
    """Walk down from the apex to the next valley or to the tail, and return the last bin."""
    last = apex
    lowest = envelope[apex]
    while 0 <= last + direction < BINS:
        height = envelope[last + direction]
        is_falling = 0 < height < _NOISE_RISE * lowest
        is_tail = abs(last - apex) >= _LEAST_HALF_WIDTH and height < _TAIL * envelope[apex]
        if is_tail or not is_falling:
            break
        last += direction
        lowest = min(lowest, height)
    return last


@inlined
def bins_around(apex: int) -> tuple[int, int]:
    """Return the first and the stop of the bins that are the apex and its two neighbours."""
    return max(apex - 1, 0), min(apex + 2, BINS)
