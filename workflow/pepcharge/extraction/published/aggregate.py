"""One CSD per peptide, by the published rule: the sum over scans with no ambiguous charge."""

import numpy as np

from pepcharge.extraction.readings import NO_SIGNAL, Estimates
from pepcharge.support.kernels import kernel

ALWAYS_AMBIGUOUS = "an ambiguous charge in every scan with signal"


def aggregate(bounds: np.ndarray, intensity: np.ndarray) -> Estimates:
    sums, scans, ambiguous = _sum_scans(bounds, np.require(intensity, np.float32, ["C", "W"]))
    reason = np.where(scans > 0, "", np.where(ambiguous > 0, ALWAYS_AMBIGUOUS, NO_SIGNAL))
    return Estimates(sums, scans, reason.astype(object))


@kernel
def _sum_scans(bounds: np.ndarray, intensity: np.ndarray) -> tuple:
    size, charges = len(bounds) - 1, intensity.shape[1]
    sums = np.zeros((size, charges))
    scans, ambiguous = np.zeros(size, np.int64), np.zeros(size, np.int64)
    for peptide in range(size):
        for row in range(bounds[peptide], bounds[peptide + 1]):
            total = 0.0
            for z in range(charges):
                total += intensity[row, z]
            if np.isnan(total):
                ambiguous[peptide] += 1
            elif total > 0:
                scans[peptide] += 1
                for z in range(charges):
                    sums[peptide, z] += intensity[row, z]
    return sums, scans, ambiguous
