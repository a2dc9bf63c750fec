"""Finds the ion mobility of the peaks that the published method read."""

import numpy as np

from pepcharge.chemistry.csd import MAX_CHARGE
from pepcharge.chemistry.mobility import mass_to_mz
from pepcharge.extraction.conversion.ms1 import Ms1, RunPeaks
from pepcharge.extraction.peaks import nearest_peak
from pepcharge.extraction.readings.types import Readings
from pepcharge.extraction.targets.types import Targets
from pepcharge.support.kernels import kernel

_ROUNDING_MARGIN = 1e-7  # so that a sum of shares that should be exactly a half counts as one


def centroid_mobility(ms1: Ms1, targets: Targets, readings: Readings) -> np.ndarray:
    """Return each ion's 1/K0, with a row per peptide and a column per charge.

    It is the intensity-weighted median of the 1/K0 of isotope peak #0, over the scans in which the
    charge is present. A charge that is present in none gets NaN.
    """
    assert ms1.mobility is not None
    row, column = np.nonzero(readings.intensity > 0)
    peptide = np.searchsorted(readings.bounds, row, "right") - 1
    expected_mz = mass_to_mz(targets.masses[peptide, 0], column + 1)
    peak = _nearest_peaks(ms1.peaks, readings.scan[row], expected_mz)

    # An ion is known by its position in the flattened result.
    positions, ion = np.unique(peptide * MAX_CHARGE + column, return_inverse=True)
    weight = readings.intensity[row, column].astype(float)
    mobility = np.full((len(targets.peptide), MAX_CHARGE), np.nan)
    mobility.flat[positions] = _weighted_medians(ion, ms1.mobility[peak], weight)
    return mobility


def _weighted_medians(group: np.ndarray, value: np.ndarray, weight: np.ndarray) -> np.ndarray:
    """Return the weighted median of each group's values. Groups are numbered from 0."""
    group_weights = np.bincount(group, weight)
    share = weight / group_weights[group]
    order = np.lexsort((value, group))
    # A group's shares sum to 1, so the running sum passes `i + 0.5` at the median of group `i`.
    running_share = np.cumsum(share[order])
    halfway = np.arange(len(group_weights)) + 0.5 - _ROUNDING_MARGIN
    return value[order[np.searchsorted(running_share, halfway)]]


@kernel
def _nearest_peaks(spectra: RunPeaks, scan: np.ndarray, target_mz: np.ndarray) -> np.ndarray:
    """Return the peak of `scan[i]` that is nearest to `target_mz[i]`, for each `i`."""
    peaks = np.empty(len(scan), np.int64)
    for i in range(len(scan)):
        begin = spectra.begin[scan[i]]
        end = spectra.end[scan[i]]
        peaks[i] = nearest_peak(spectra.mz, begin, end, target_mz[i])
    return peaks
