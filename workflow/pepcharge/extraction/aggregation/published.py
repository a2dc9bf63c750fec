"""One CSD per peptide, by the published rule: the sum over scans with no ambiguous charge."""

from functools import reduce

import numpy as np

from pepcharge.extraction.readings.types import NO_SIGNAL, Estimates

ALWAYS_AMBIGUOUS = "an ambiguous charge in every scan with signal"


def aggregate(bounds: np.ndarray, intensity: np.ndarray) -> Estimates:
    size, by_charge = len(bounds) - 1, np.asarray(intensity, np.float32).T
    owner, total = np.repeat(np.arange(size), np.diff(bounds)), reduce(np.add, by_charge)
    used = np.flatnonzero(total > 0)
    sums = np.column_stack([np.bincount(owner[used], charge[used], size) for charge in by_charge])
    scans, ambiguous = (
        np.bincount(owner[rows], minlength=size) for rows in (used, np.isnan(total))
    )
    reason = np.where(scans > 0, "", np.where(ambiguous > 0, ALWAYS_AMBIGUOUS, NO_SIGNAL))
    return Estimates(sums.astype(float), scans, reason.astype(object))
