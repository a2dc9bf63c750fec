"""Binning a frame's detector events by mobility, at each ion's isotopes. None is too faint."""

import numpy as np

from pepcharge.readers.spectra.scan import Scan
from pepcharge.support.kernels import kernel

# Bins are steps in log 1/K0, centred on where such an ion usually is. A peak spans about 6.
BINS, BIN_WIDTH = 44, 0.01
# Channels 0 to 2 are the isotopes. Then come the place one isotope below, and the first two
# isotopes' intensity times their m/z error.
BELOW, ERROR, CHANNELS = 3, 4, 5
_ROOT_STEP = 2e-5  # in sqrt(m/z), for events without TOF indices: 1.5 ppm at m/z 700
_GROUP_BITS = 2  # events are sorted by TOF index but for its last bits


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
    place = np.log(np.maximum(scan.mobility, 1e-3)) / BIN_WIDTH
    _bin(
        tof, scan.push, scan.intensity, axis, place, mz, log_usual / BIN_WIDTH - BINS / 2, ppm, out
    )
    return out


@kernel
def _bin(
    tof: np.ndarray,
    push: np.ndarray,
    intensity: np.ndarray,
    axis: np.ndarray,
    place: np.ndarray,
    mz: np.ndarray,
    first_bin: np.ndarray,
    ppm: float,
    out: np.ndarray,
) -> None:
    ends = np.zeros((len(axis) >> _GROUP_BITS) + 2, np.uint32)
    for index in tof:
        ends[np.uint64((index >> _GROUP_BITS) + 1)] += 1
    for group in range(1, len(ends)):
        ends[group] += ends[group - 1]
    order = np.empty(len(tof), np.uint32)
    for event in range(len(tof)):
        group = np.uint64(tof[event] >> _GROUP_BITS)
        order[ends[group]] = event
        ends[group] += 1

    # The axis is all but straight in sqrt(m/z), so a guess from its ends is a short walk away.
    root, last = np.sqrt(axis[0]), len(axis) - 1
    per_root = last / max(np.sqrt(axis[last]) - root, 1e-9)
    for ion in range(len(mz)):
        for channel in range(BELOW + 1):
            target = mz[ion, channel]
            low, high = target * (1 - ppm * 1e-6), target * (1 + ppm * 1e-6)
            first = 0
            for _ in range(3):
                first = min(
                    max(first + int((np.sqrt(low) - np.sqrt(axis[first])) * per_root), 0), last
                )
            while first > 0 and axis[first - 1] >= low:
                first -= 1
            while first < last and axis[first] < low:
                first += 1
            stop = first
            while stop <= last and low <= axis[stop] <= high:
                stop += 1
            if stop == first:
                continue
            start = ends[(first >> _GROUP_BITS) - 1] if first >> _GROUP_BITS else 0
            for at in range(start, ends[(stop - 1) >> _GROUP_BITS]):
                event = order[np.uint64(at)]
                where = place[push[event]] - first_bin[ion]
                if (first <= tof[event]) & (tof[event] < stop) & (where >= 0) & (where < BINS):
                    out[ion, channel, np.uint64(where)] += intensity[event]
                    if channel < 2:
                        error = (axis[tof[event]] / target - 1) * 1e6
                        out[ion, ERROR, np.uint64(where)] += intensity[event] * error
