"""Bins a frame's detector events by ion mobility, at the m/z of each ion's isotopes.

No event is too faint to count. An event has a TOF index, which stands for its m/z, and a push,
which stands for its mobility. A mobilogram is the summed intensity in each bin of mobility.
"""

from typing import NamedTuple

import numpy as np

from pepcharge.extraction.peaks import clipped_index, unsigned
from pepcharge.readers.spectra.scan import Scan
from pepcharge.support.kernels import inlined, kernel

# Bins are steps in log 1/K0, centred on where such an ion usually is. A peak spans about 6.
BINS = 44
BIN_WIDTH = 0.01

# Each ion has one mobilogram in each of five channels. Channels 0, 1 and 2 are its isotopes.
BELOW = 3  # the place one isotope below #0, where the ion itself has no peak
ERROR = 4  # the first two isotopes' intensity times their m/z error in ppm
MZ_CHANNELS = 4  # the channels before ERROR, which each have an m/z
CHANNELS = 5

# Events without TOF indices get indices in these steps of sqrt(m/z), which are 1.5 ppm at m/z 700.
_ROOT_MZ_STEP = 2e-5
_HIGHEST_MZ = 1e4
_LOWEST_MOBILITY = 1e-3  # which keeps the log finite

_EVENT = np.dtype([("push", np.uint32), ("intensity", np.float32)])


class _TofRanges(NamedTuple):
    """The TOF indices `first:stop` near each m/z, with a row per ion and a column per channel."""

    first: np.ndarray
    stop: np.ndarray


class _SortedEvents(NamedTuple):
    """Detector events in order of TOF index."""

    bounds: np.ndarray  # index `i` has the events `bounds[i]:bounds[i + 1]`
    events: np.ndarray  # records of _EVENT


def frame_mobilograms(
    scan: Scan, mz: np.ndarray, log_usual_mobility: np.ndarray, ppm: float
) -> np.ndarray:
    """Return the mobilograms of some ions in one frame, shaped (ions, CHANNELS, BINS).

    `mz` is shaped (ions, MZ_CHANNELS), and events count within ±`ppm` of it. Each ion's bins are
    centred on its `log_usual_mobility`, which is a log of 1/K0.
    """
    if scan.push is None or scan.mobility is None or len(scan.push) == 0 or len(mz) == 0:
        return np.zeros((len(mz), CHANNELS, BINS), np.float32)
    tof, mz_axis = _tof_indices(scan)
    ranges = _tof_ranges(mz_axis, mz, ppm)
    events = _sort_wanted_events(tof, scan.push, scan.intensity, ranges, len(mz_axis))

    # Both of these are logs of 1/K0, in units of bins.
    log_mobility = np.log(np.maximum(scan.mobility, _LOWEST_MOBILITY))
    push_position = (log_mobility / BIN_WIDTH).astype(np.float32)
    lower_edge = log_usual_mobility / BIN_WIDTH - BINS / 2
    return _bin_events(events, ranges, mz_axis, mz, push_position, lower_edge)


def _tof_indices(scan: Scan) -> tuple[np.ndarray, np.ndarray]:
    """Return each event's TOF index, and the m/z of every index."""
    if scan.tof is not None:
        return scan.tof, scan.mz
    root_mz = np.sqrt(np.nan_to_num(scan.mz).clip(0, _HIGHEST_MZ))
    tof = np.rint(root_mz / _ROOT_MZ_STEP).astype(np.uint32)
    mz_axis = (np.arange(tof.max() + 1) * _ROOT_MZ_STEP) ** 2
    return tof, mz_axis


@kernel
def _tof_ranges(mz_axis: np.ndarray, mz: np.ndarray, ppm: float) -> _TofRanges:
    """Return the TOF indices within ±`ppm` of each m/z."""
    ranges = _TofRanges(
        first=np.empty((len(mz), MZ_CHANNELS), np.int64),
        stop=np.empty((len(mz), MZ_CHANNELS), np.int64),
    )
    last = len(mz_axis) - 1
    # The axis is nearly straight in sqrt(m/z), so jumps along that line come close to any m/z.
    indices_per_root = last / max(np.sqrt(mz_axis[last]) - np.sqrt(mz_axis[0]), 1e-9)
    for ion in range(len(mz)):
        first = 0
        for channel in range(MZ_CHANNELS):
            lowest_mz = mz[ion, channel] * (1 - ppm * 1e-6)
            highest_mz = mz[ion, channel] * (1 + ppm * 1e-6)
            # Later channels start from the one before, which is already close.
            jumps = 3 if channel == 0 else 1
            for _ in range(jumps):
                jump = np.trunc((np.sqrt(lowest_mz) - np.sqrt(mz_axis[first])) * indices_per_root)
                first = clipped_index(first + jump, len(mz_axis))
            while first > 0 and mz_axis[first - 1] >= lowest_mz:
                first -= 1
            while first < last and mz_axis[first] < lowest_mz:
                first += 1
            stop = first
            while stop <= last and lowest_mz <= mz_axis[stop] <= highest_mz:
                stop += 1
            ranges.first[ion, channel] = first
            ranges.stop[ion, channel] = stop
    return ranges


@inlined
def _wanted_events(tof: np.ndarray, ranges: _TofRanges, index_count: int) -> np.ndarray:
    """Return the positions of the events whose TOF index lies in any of the ranges."""
    range_covers = np.zeros(index_count, np.uint8)
    for ion in range(len(ranges.first)):
        for channel in range(MZ_CHANNELS):
            range_covers[ranges.first[ion, channel] : ranges.stop[ion, channel]] = 1

    # An event that is not wanted is overwritten by the next. A branch would be mispredicted for
    # half of the events.
    wanted = np.empty(len(tof), np.uint32)
    count = 0
    for event in range(len(tof)):
        wanted[unsigned(count)] = event
        count += range_covers[tof[event]]
    return wanted[:count]


@kernel
def _sort_wanted_events(
    tof: np.ndarray, push: np.ndarray, intensity: np.ndarray, ranges: _TofRanges, index_count: int
) -> _SortedEvents:
    """Return the events that lie in any of the ranges, after a counting sort by TOF index."""
    wanted = _wanted_events(tof, ranges, index_count)

    # `next_place[i]` first counts the events of index `i`, and then tells where its next one goes.
    # Once all are placed, that is where the index's events stop, which is `bounds[i + 1]`.
    bounds = np.zeros(index_count + 1, np.uint32)
    next_place = bounds[1:]
    for event in wanted:
        next_place[tof[event]] += 1
    events_before = 0
    for index in range(index_count):
        count = next_place[index]
        next_place[index] = events_before
        events_before += count

    events = np.empty(len(wanted), _EVENT)
    for event in wanted:
        place = next_place[tof[event]]
        events[place]["push"] = push[event]
        events[place]["intensity"] = intensity[event]
        next_place[tof[event]] += 1
    return _SortedEvents(bounds, events)


@kernel
def _bin_events(
    by_index: _SortedEvents,
    ranges: _TofRanges,
    mz_axis: np.ndarray,
    mz: np.ndarray,
    push_position: np.ndarray,
    lower_edge: np.ndarray,
) -> np.ndarray:
    """Add each event to the mobilogram of every ion and channel whose range it lies in."""
    mobilograms = np.zeros((len(mz), CHANNELS, BINS), np.float32)
    for ion in range(len(mz)):
        for channel in range(MZ_CHANNELS):
            for index in range(ranges.first[ion, channel], ranges.stop[ion, channel]):
                error_ppm = np.float32((mz_axis[index] / mz[ion, channel] - 1) * 1e6)
                for place in range(by_index.bounds[index], by_index.bounds[index + 1]):
                    event = by_index.events[unsigned(place)]
                    position = push_position[event["push"]] - lower_edge[ion]
                    if 0 <= position < BINS:
                        mobility_bin = unsigned(position)
                        mobilograms[ion, channel, mobility_bin] += event["intensity"]
                        if channel < 2:
                            mobilograms[ion, ERROR, mobility_bin] += event["intensity"] * error_ppm
    return mobilograms
