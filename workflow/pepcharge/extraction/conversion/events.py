"""Centroids a timsTOF frame's detector events as the published method does.

The strong events of all pushes are pooled. Those at equal or consecutive time-of-flight (TOF)
indices form one peak, whose intensity is their sum and whose m/z is their weighted mean.
"""

from typing import NamedTuple

import numpy as np

from pepcharge.extraction.settings import CentroidingSettings
from pepcharge.readers.spectra.scan import Scan, without_invalid_events
from pepcharge.support.kernels import kernel

# For recovering TOF indices from m/z values. The steps between indices are equal in sqrt(m/z).
_LARGEST_TOF_STEP = 2e-4  # timsTOF instruments have about 8e-5
_SINGLE_STEP_QUANTILE = 0.2  # of the gaps below that, of which the smaller are single steps
_LARGEST_CONSECUTIVE_GAP = 1.5  # steps

# An event's sort key has its TOF index in the upper 32 bits and its place in the scan in the lower.
# Sorting such keys takes half the time of a stable argsort of the indices.
_PLACE_BITS = 32
_PLACE_MASK = (1 << _PLACE_BITS) - 1


class EventCentroids(NamedTuple):
    """The peaks of one frame, in order of m/z."""

    mz: np.ndarray  # float64
    intensity: np.ndarray  # float32
    mobility: np.ndarray  # float32: the 1/K0 of each peak's tallest event, or empty if unknown


def centroid_events(scan: Scan, settings: CentroidingSettings) -> EventCentroids:
    """Join the events above `min_event_intensity` into the peaks above `min_peak_intensity`."""
    scan = without_invalid_events(scan)
    if scan.tof is None:
        tof, mz_of_index = _recover_tof_indices(scan.mz)
    else:
        tof = scan.tof
        mz_of_index = scan.mz

    strong_events = np.flatnonzero(scan.intensity > settings.min_event_intensity)
    keys = np.sort((tof[strong_events].astype(np.int64) << _PLACE_BITS) | strong_events)
    event_intensity = scan.intensity[keys & _PLACE_MASK].astype(float)
    mz, intensity, tallest_event = _join_events(
        keys, event_intensity, mz_of_index, float(settings.min_peak_intensity)
    )

    if scan.push is None or scan.mobility is None:
        return EventCentroids(mz, intensity, np.empty(0, np.float32))
    mobility = scan.mobility[scan.push[tallest_event]]
    return EventCentroids(mz, intensity, mobility.astype(np.float32))


@kernel
def _join_events(
    keys: np.ndarray, event_intensity: np.ndarray, mz_of_index: np.ndarray, min_intensity: float
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return each peak's m/z, its intensity and the place of its tallest event in the scan.

    `keys` are the events' ascending sort keys, and `event_intensity` is in the same order.
    """
    peak_mz = np.empty(len(keys), np.float64)
    peak_intensity = np.empty(len(keys), np.float32)
    tallest_event = np.empty(len(keys), np.int64)
    count = 0

    index_sum = 0.0  # of the intensities at the current TOF index
    peak_sum = 0.0  # of those in the current peak
    peak_weighted_mz = 0.0
    peak_top = 0.0
    for i in range(len(keys)):
        index = keys[i] >> _PLACE_BITS
        is_last = i + 1 == len(keys)
        next_index = index if is_last else keys[i + 1] >> _PLACE_BITS

        index_sum += event_intensity[i]
        if event_intensity[i] > peak_top:
            peak_top = event_intensity[i]
            tallest_event[count] = keys[i] & _PLACE_MASK

        if is_last or next_index > index:  # the last event at this index
            peak_sum += index_sum
            peak_weighted_mz += index_sum * mz_of_index[index]
            index_sum = 0.0

        if is_last or next_index > index + 1:  # the last event of this peak
            if peak_sum > min_intensity:
                peak_mz[count] = peak_weighted_mz / peak_sum
                peak_intensity[count] = peak_sum
                count += 1
            peak_sum = 0.0
            peak_weighted_mz = 0.0
            peak_top = 0.0
    return peak_mz[:count].copy(), peak_intensity[:count].copy(), tallest_event[:count].copy()


def _recover_tof_indices(mz: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return an index for each event and the m/z of each index, for a file that has only m/z.

    These are not the instrument's indices, but they are consecutive wherever those were.
    """
    distinct_mz, distinct_of_event = np.unique(np.asarray(mz, float), return_inverse=True)
    gaps = np.diff(np.sqrt(distinct_mz))
    small_gaps = gaps[gaps < _LARGEST_TOF_STEP]
    step = np.quantile(small_gaps, _SINGLE_STEP_QUANTILE) if len(small_gaps) else 0.0
    is_consecutive = gaps < _LARGEST_CONSECUTIVE_GAP * step

    index_of_distinct = np.zeros(len(distinct_mz), np.int64)
    index_of_distinct[1:] = np.cumsum(np.where(is_consecutive, 1, 2))
    mz_of_index = np.zeros(2 * len(distinct_mz))
    mz_of_index[index_of_distinct] = distinct_mz
    return index_of_distinct[distinct_of_event].astype(np.uint32), mz_of_index
