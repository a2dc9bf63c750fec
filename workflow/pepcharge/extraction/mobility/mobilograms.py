"""Binning a frame's detector events by mobility, at each ion's isotopes. None is too faint."""

import numpy as np

from pepcharge.extraction.peaks import clipped_index
from pepcharge.readers.spectra.scan import Scan
from pepcharge.support.kernels import kernel

# Bins are steps in log 1/K0, centred on where such an ion usually is. A peak spans about 6.
BINS, BIN_WIDTH = 44, 0.01
# Channels 0 to 2 are the isotopes. Then come the place one isotope below, and the first two
# isotopes' intensity times their m/z error.
BELOW, ERROR, CHANNELS = 3, 4, 5
_ROOT_STEP = 2e-5  # in sqrt(m/z), for events without TOF indices: 1.5 ppm at m/z 700


def frame_mobilograms(scan: Scan, mz: np.ndarray, log_usual: np.ndarray, ppm: float) -> np.ndarray:
    """Ions by channels by bins. `mz` has a row per ion: its three isotopes and the place below."""
    out = np.zeros((len(mz), CHANNELS, BINS), np.float32)
    if scan.push is None or scan.mobility is None or not (len(mz) and len(scan.push)):
        return out
    if scan.tof is None:
        tof = np.rint(np.sqrt(np.nan_to_num(scan.mz).clip(0, 1e4)) / _ROOT_STEP).astype(np.uint32)
        axis = (np.arange(tof.max() + 1) * _ROOT_STEP) ** 2
    else:
        tof, axis = scan.tof, scan.mz
    place = (np.log(np.maximum(scan.mobility, 1e-3)) / BIN_WIDTH).astype(np.float32)
    spans = _spans(axis, mz, ppm)
    _bin(
        *_sorted(tof, scan.push, scan.intensity, spans, len(axis)),
        spans,
        axis,
        place,
        mz,
        log_usual / BIN_WIDTH - BINS / 2,
        out,
    )
    return out


@kernel
def _spans(axis: np.ndarray, mz: np.ndarray, ppm: float) -> np.ndarray:
    """The first TOF index within reach of each m/z, and the stop."""
    spans, last = np.empty((len(mz), BELOW + 1, 2), np.int64), len(axis) - 1
    # The axis is all but straight in sqrt(m/z), so a few steps along that line come close.
    per_root = last / max(np.sqrt(axis[last]) - np.sqrt(axis[0]), 1e-9)
    for ion in range(len(mz)):
        first = 0
        for channel in range(BELOW + 1):
            low, high = mz[ion, channel] * (1 - ppm * 1e-6), mz[ion, channel] * (1 + ppm * 1e-6)
            for _ in range(1 if channel else 3):
                steps = np.trunc((np.sqrt(low) - np.sqrt(axis[first])) * per_root)
                first = clipped_index(first + steps, len(axis))
            while first > 0 and axis[first - 1] >= low:
                first -= 1
            while first < last and axis[first] < low:
                first += 1
            stop = first
            while stop <= last and low <= axis[stop] <= high:
                stop += 1
            spans[ion, channel, 0], spans[ion, channel, 1] = first, stop
    return spans


@kernel
def _sorted(
    tof: np.ndarray, push: np.ndarray, intensity: np.ndarray, spans: np.ndarray, indices: int
) -> tuple[np.ndarray, np.ndarray]:
    """The events inside any span, by TOF index; those of index `i` end at `ends[i + 1]`."""
    wanted = np.zeros(indices, np.uint8)
    for ion in range(len(spans)):
        for channel in range(BELOW + 1):
            wanted[spans[ion, channel, 0] : spans[ion, channel, 1]] = 1
    chosen, size = np.empty(len(tof) + 1, np.uint32), np.uint64(0)
    for event in range(len(tof)):  # without a branch, which would be mispredicted half of the time
        chosen[size] = event
        size += wanted[tof[event]]
    ends, events = np.zeros(indices + 2, np.uint32), np.empty((size, 2), np.float32)
    for event in chosen[:size]:
        ends[tof[event] + np.uint64(2)] += 1
    running = np.uint32(0)
    for index in range(len(ends)):
        running += ends[index]
        ends[index] = running
    for event in chosen[:size]:
        slot = tof[event] + np.uint64(1)
        events[ends[slot], 0], events[ends[slot], 1] = push[event], intensity[event]
        ends[slot] += 1
    return ends, events


@kernel
def _bin(
    ends: np.ndarray,
    events: np.ndarray,
    spans: np.ndarray,
    axis: np.ndarray,
    place: np.ndarray,
    mz: np.ndarray,
    first_bin: np.ndarray,
    out: np.ndarray,
) -> None:
    for ion in range(len(mz)):
        for channel in range(BELOW + 1):
            for index in range(spans[ion, channel, 0], spans[ion, channel, 1]):
                error = np.float32((axis[index] / mz[ion, channel] - 1) * 1e6 * (channel < 2))
                for at in range(ends[index], ends[index + 1]):
                    event = np.uint64(at)
                    where = place[np.uint64(events[event, 0])] - first_bin[ion]
                    if 0 <= where < BINS:
                        out[ion, channel, np.uint64(where)] += events[event, 1]
                        out[ion, ERROR, np.uint64(where)] += events[event, 1] * error
