"""One CSD per peptide, with its standard error, from graded readings."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from pepcharge.chemistry.csd import CHARGES, MAX_CHARGE, mean_charge, outside_window
from pepcharge.extraction.aggregation.identity import find_anchors
from pepcharge.extraction.aggregation.ratios import finite_log_ratio, fit_ratio
from pepcharge.extraction.aggregation.swing import estimate_swing
from pepcharge.extraction.conversion.ms1 import Ms1
from pepcharge.extraction.readings.adaptive import BOUNDED, CROWDED, TWO_PEAKS, GradedReadings
from pepcharge.extraction.readings.types import Estimates
from pepcharge.extraction.targets.types import Targets
from pepcharge.support.kernels import kernel
from pepcharge.support.threads import in_ranges

if TYPE_CHECKING:
    from pepcharge.extraction.settings import AdaptiveSettings

# Log odds that a charge needs: beside an accepted one, and with a gap between.
_NEIGHBOUR_ODDS, _STRAY_ODDS = -4.0, 40.0
UNSEEN_SD = 0.4  # of an unseen neighbouring charge, as a share of its bound
_LASTING_NOISE = 0.3  # share of a tall reading's variance that more scans do not average away


def aggregate(
    ms1: Ms1,
    targets: Targets,
    readings: GradedReadings,
    settings: AdaptiveSettings,
    threads: int = 1,
) -> Estimates:
    size = len(targets.peptide)
    anchor, reason = find_anchors(readings, targets, ms1.rt, settings.identity_sigmas)
    data = (readings.bounds, readings.scan, readings.amplitude, readings.grade, readings.floor)
    swing = estimate_swing(readings, settings.remove_swing)
    intensity, variance, unseen = np.zeros((3, size, MAX_CHARGE))
    scans, shared = np.zeros(size, np.int64), np.zeros(size)
    outputs = (intensity, variance, unseen, scans, shared)
    in_ranges(lambda a, b: _estimate(*data, tuple(swing), anchor, outputs, a, b), size, threads)
    variance += _LASTING_NOISE * swing.noise[0]
    unseen[outside_window(targets.mass, ms1.info["scan_window_mz"])] = 0
    return Estimates(intensity, scans, reason, standard_errors(intensity, variance, unseen, shared))


@kernel
def _estimate(
    bounds: np.ndarray,
    scan: np.ndarray,
    amplitude: np.ndarray,
    grade: np.ndarray,
    floor: np.ndarray,
    swing: tuple[np.ndarray, ...],
    anchor: np.ndarray,
    outputs: tuple,
    first: int,
    stop: int,
) -> None:
    factor, factor_variance, noise = swing
    intensity, variances, unseen, scans, shared = outputs
    for peptide in range(first, stop):
        reference = anchor[peptide]
        if reference < 0:
            continue
        size = bounds[peptide + 1] - bounds[peptide]
        rows, grades = np.empty(size, np.int64), np.empty(size, np.int8)
        log_ratio, variance = np.empty(size), np.empty(size)
        for attempt in range(2):
            count, total, apex, best = 0, 0.0, 0.0, BOUNDED + 1
            for row in range(bounds[peptide], bounds[peptide + 1]):
                if grade[row, reference] > BOUNDED:
                    best = max(best, min(grade[row, reference], CROWDED))
            for row in range(bounds[peptide], bounds[peptide + 1]):
                if grade[row, reference] >= best:
                    apex = max(apex, amplitude[row, reference])
            for row in range(bounds[peptide], bounds[peptide + 1]):
                if grade[row, reference] >= best and amplitude[row, reference] > 0.03 * apex:
                    rows[count], count, total = row, count + 1, total + amplitude[row, reference]
            intensity[peptide], variances[peptide], unseen[peptide] = 0, 0, 0
            intensity[peptide, reference], scans[peptide], shared[peptide] = total, count, 0
            for i in range(count):
                shared[peptide] += factor_variance[scan[rows[i]]] / count

            # Outwards from the reference, so that each charge knows whether its neighbour stands.
            for turn in range(2 * MAX_CHARGE - 2):
                side = 1 if turn % 2 else -1
                z = reference + side * (turn // 2 + 1)
                if not 0 <= z < MAX_CHARGE:
                    continue
                measured, lowest = False, np.inf
                for i in range(count):
                    measured |= grade[rows[i], z] > BOUNDED
                    lowest = min(lowest, amplitude[rows[i], z] / amplitude[rows[i], reference])
                neighbour = intensity[peptide, z - side] > 0
                if measured:
                    for i in range(count):
                        row, s = rows[i], scan[rows[i]]
                        own, other = amplitude[row, z], amplitude[row, reference]
                        log_ratio[i] = finite_log_ratio(own, other) - (z - reference) * factor[s]
                        variance[i] = noise[0] + noise[1] * floor[s] * (1 / own + 1 / other)
                        variance[i] += (z - reference) ** 2 * factor_variance[s]
                        grades[i] = grade[row, z]
                    ratio, spread, odds = fit_ratio(
                        log_ratio[:count], variance[:count], grades[:count]
                    )
                    if odds > (_NEIGHBOUR_ODDS if neighbour else _STRAY_ODDS):
                        # A charge on the edge of belief counts in part, so that it does not jump,
                        # and its error says that it may be all or nothing.
                        intensity[peptide, z] = total * np.exp(ratio) / (1 + np.exp(-odds / 2))
                        variances[peptide, z] = spread + np.exp(-odds)
                if neighbour and intensity[peptide, z] == 0:
                    unseen[peptide, z] = total * min(lowest, 1)

            # A stronger sibling measures the elution better than the identified charge does.
            strongest = np.argmax(intensity[peptide])
            clean = 0
            for i in range(count):
                clean += grade[rows[i], strongest] >= TWO_PEAKS
            if attempt or intensity[peptide, strongest] < 2 * total or clean < count / 2:
                break
            reference = strongest


def standard_errors(
    intensity: np.ndarray, variance: np.ndarray, unseen: np.ndarray, shared: np.ndarray
) -> dict[str, np.ndarray]:
    """Propagate the errors of the log ratios, of the swing, and what unseen charges may hold."""
    total = np.maximum(intensity.sum(axis=1, keepdims=True), 1e-300)
    p = intensity / total
    wobble = p**2 * variance + (UNSEEN_SD * unseen / total) ** 2
    distance = np.array(CHARGES) - mean_charge(p)[:, None]
    columns = {
        "mean_charge_se": np.sqrt(
            (wobble * distance**2).sum(axis=1) + shared * (p * distance**2).sum(axis=1) ** 2
        )
    }
    for column, charge in enumerate(CHARGES):
        effect = (np.array(CHARGES) == charge) - p[:, column : column + 1]
        from_swing = shared * (p * distance)[:, column] ** 2
        columns[f"p{charge}_se"] = np.sqrt((wobble * effect**2).sum(axis=1) + from_swing)
    return columns
