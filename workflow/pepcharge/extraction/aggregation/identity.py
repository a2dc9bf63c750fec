"""Whether what was found is the identified peptide, and at which charge it is best seen."""

import numpy as np

from pepcharge.chemistry.csd import MAX_CHARGE
from pepcharge.extraction.calibration.adaptive import variance_line
from pepcharge.extraction.readings.adaptive import BOUNDED, CROWDED, TWO_PEAKS, GradedReadings
from pepcharge.extraction.readings.types import NO_SIGNAL
from pepcharge.extraction.targets.types import Targets
from pepcharge.support.kernels import kernel

NO_ENVELOPE = "no isotope envelope at an identified charge"
DOUBTFUL = "the signal's m/z, time or envelope does not fit the identification"

# By grade: how much one scan says that the ion is there.
_SUPPORT = np.array([0.0, 0.0, 0.25, 0.5, 1.0, 2.0])
_LEAST_SUPPORT, _AMPLE_SUPPORT = 1.5, 4.0
_LEAST_ERROR_PPM = 0.5


def find_anchors(
    readings: GradedReadings, targets: Targets, rt: np.ndarray, sigmas: float
) -> tuple[np.ndarray, np.ndarray]:
    """Each peptide's anchor charge, counted from 0; or -1, and the reason."""
    ion = np.flatnonzero(targets.ion_charge <= MAX_CHARGE)
    peptide, column = targets.ion_peptide[ion], targets.ion_charge[ion] - 1
    support, signal, error, faintness, crowded, off_centre = _ion_evidence(
        (readings.bounds, readings.scan, readings.amplitude, readings.grade, readings.error),
        readings.floor,
        rt,
        (peptide, column, targets.ion_start[ion], targets.ion_finish[ion]),
    )
    seen = support >= _LEAST_SUPPORT
    constant, slope = variance_line(error[seen], faintness[seen]) if seen.sum() >= 20 else (4, 16)
    doubt = error**2 / (max(constant, _LEAST_ERROR_PPM**2) + slope * faintness)
    # Each sign is common in chance matches. It counts by how rare it is among this run's ions.
    for sign in (off_centre > 0, crowded > 0.7, support < _AMPLE_SUPPORT):
        usual = (np.sum(sign & seen) + 0.5) / (seen.sum() + 10)
        doubt += sign * np.clip(3 * np.log(0.5 / usual), 0, 0.85 * sigmas**2)
    sure = seen & (doubt < sigmas**2)

    size = len(targets.peptide)
    strength = np.zeros((size, MAX_CHARGE))
    strength[peptide, column] = signal * sure
    anchor = np.where(strength.any(axis=1), strength.argmax(axis=1), -1)
    reason = np.select(
        [anchor >= 0, *(np.bincount(peptide, value, size) > 0 for value in (seen, signal))],
        ["", DOUBTFUL, NO_ENVELOPE],
        NO_SIGNAL,
    )
    return anchor, reason.astype(object)


@kernel
def _ion_evidence(readings: tuple, floor: np.ndarray, rt: np.ndarray, ions: tuple) -> np.ndarray:
    """Per ion: support, summed signal, its mean m/z error, floor over signal, the crowded share
    of the signal, and whether the ion is missing from the middle of its window."""
    bounds, scan, amplitude, grade, error = readings
    peptide, column, start, finish = ions
    totals = np.zeros((6, len(peptide)))
    for ion in range(len(peptide)):
        z, middle = column[ion], (start[ion] + finish[ion]) / 2
        support = signal = moment = trusts = crowded = over_floor = 0.0
        closest_scan = closest_signal = np.inf
        for row in range(bounds[peptide[ion]], bounds[peptide[ion] + 1]):
            distance = abs(rt[scan[row]] - middle)
            closest_scan = min(closest_scan, distance)
            if grade[row, z] > BOUNDED:
                weight = amplitude[row, z] * (1.0 if grade[row, z] >= CROWDED else 0.3)
                support += _SUPPORT[grade[row, z]]
                trust = np.sqrt(amplitude[row, z]) * _SUPPORT[grade[row, z]] ** 2
                signal, moment, trusts = (
                    signal + weight,
                    moment + trust * error[row, z],
                    trusts + trust,
                )
                crowded += weight * (grade[row, z] < TWO_PEAKS)
                over_floor += weight / floor[scan[row]]
                if grade[row, z] >= CROWDED:
                    closest_signal = min(closest_signal, distance)
        if signal > 0:
            totals[0, ion], totals[1, ion], totals[2, ion] = support, signal, moment / trusts
            totals[3, ion], totals[4, ion] = 1 / over_floor, crowded / signal
            totals[5, ion] = closest_signal > closest_scan + (finish[ion] - start[ion]) / 8
    return totals
