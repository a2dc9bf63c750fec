"""Where the published method's readings lay in ion mobility."""

import numpy as np

from pepcharge.chemistry.csd import MAX_CHARGE
from pepcharge.chemistry.mobility import mass_to_mz
from pepcharge.extraction.conversion.ms1 import Ms1
from pepcharge.extraction.peaks import Spectra, nearest_peak
from pepcharge.extraction.readings.types import Readings
from pepcharge.extraction.targets.types import Targets
from pepcharge.support.kernels import kernel


def centroid_mobility(ms1: Ms1, targets: Targets, readings: Readings) -> np.ndarray:
    """Each charge's 1/K0: the weighted median of its first peak's, where it was present."""
    assert ms1.mobility is not None
    row, column = np.nonzero(readings.intensity > 0)
    peptide = np.searchsorted(readings.bounds, row, "right") - 1
    peak = _nearest_peaks(
        ms1.peaks, readings.scan[row], mass_to_mz(targets.masses[peptide, 0], column + 1)
    )
    ions, ion = np.unique(peptide * MAX_CHARGE + column, return_inverse=True)
    weight, seen = readings.intensity[row, column].astype(float), ms1.mobility[peak]
    order = np.lexsort((seen, ion))
    passed = np.cumsum((weight / np.bincount(ion, weight)[ion])[order])  # one more for each ion
    mobility = np.full((len(targets.peptide), MAX_CHARGE), np.nan)
    mobility.flat[ions] = seen[order[np.searchsorted(passed, np.arange(len(ions)) + 0.5 - 1e-7)]]
    return mobility


@kernel
def _nearest_peaks(spectra: Spectra, scan: np.ndarray, target: np.ndarray) -> np.ndarray:
    begin, end, mz, _ = spectra
    peaks = np.empty(len(scan), np.int64)
    for i in range(len(scan)):
        peaks[i] = nearest_peak(mz, begin[scan[i]], end[scan[i]], target[i])
    return peaks
