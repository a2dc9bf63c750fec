"""Estimates each scan's noise floor: the intensity below which the instrument records no peak."""

import numpy as np

from pepcharge.extraction.conversion.ms1 import Ms1, RunPeaks
from pepcharge.support.kernels import kernel

_STRETCHES = 8
_PEAKS_PER_STRETCH = 24


def noise_floors(ms1: Ms1) -> np.ndarray:
    """Return each scan's floor, in the unit of its intensities. An empty scan's is 1.

    The floor varies along a scan. So the faintest peak is taken from each of eight evenly spaced
    stretches of peaks, and the floor is the lower median of those eight.
    """
    faintest = np.sort(_faintest_peaks(ms1.peaks), axis=1)
    lower_median = (_STRETCHES - 1) // 2
    return faintest[:, lower_median].copy()


@kernel
def _faintest_peaks(spectra: RunPeaks) -> np.ndarray:
    """Return the lowest intensity in each stretch, with a row per scan."""
    faintest = np.ones((len(spectra.begin), _STRETCHES))
    for scan in range(len(spectra.begin)):
        begin = spectra.begin[scan]
        end = spectra.end[scan]
        if begin == end:
            continue
        for stretch in range(_STRETCHES):
            first = begin + (end - begin) * stretch // _STRETCHES
            lowest = spectra.intensity[first]
            for peak in range(first, min(first + _PEAKS_PER_STRETCH, end)):
                lowest = min(lowest, spectra.intensity[peak])
            faintest[scan, stretch] = lowest
    return faintest
