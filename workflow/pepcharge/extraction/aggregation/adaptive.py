"""The adaptive aggregation, which makes a CSD and its standard errors from graded readings.

The intensity of a peptide's reference charge is summed over the scans that show it well. Every
other charge's intensity is that sum times the charge's fitted ratio to the reference, so a charge
need not be readable in every scan. For one peptide, with amplitudes A and natural logarithms:

1. The reference is the identified charge that `identity` confirms, which is called the anchor.
   S is the sum of its amplitudes.
2. In each scan, charge z gives y = log(A_z / A_ref) - (z - ref) * s, where s is the scan's `swing`.
3. `ratios` fits one log ratio r to these y, with the log odds L that the charge is there at all.
4. The charge's intensity is S * exp(r) / (1 + exp(-L / 2)), or zero if L is too low.
5. If another charge proves much stronger and is mostly clean, it becomes the reference, and these
   steps are repeated once.

A `column` here is a charge minus one.

The constants are empirical; docs/adaptive.md names the benchmarks that show what they do.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from pepcharge.chemistry.csd import MAX_CHARGE, outside_window
from pepcharge.extraction.aggregation.identity import NO_ANCHOR, find_anchors
from pepcharge.extraction.aggregation.ratios import RatioFit, finite_log_ratio, fit_ratio
from pepcharge.extraction.aggregation.standard_errors import standard_errors
from pepcharge.extraction.aggregation.swing import Swing, estimate_swing
from pepcharge.extraction.conversion.ms1 import Ms1
from pepcharge.extraction.readings.adaptive import GradedArrays, GradedReadings
from pepcharge.extraction.readings.grades import CROWDED, ONE_PEAK, TWO_PEAKS
from pepcharge.extraction.readings.types import Estimates
from pepcharge.extraction.settings import AdaptiveSettings
from pepcharge.extraction.targets.types import Targets
from pepcharge.support.kernels import inlined, kernel
from pepcharge.support.threads import in_ranges

_ELUTION_TAIL = 0.03  # scans in which the reference is under this share of its apex are not used
# The log odds that a charge needs if it lies next to an accepted one, and if there is a gap.
_NEIGHBOUR_LOG_ODDS = -4.0
_STRAY_LOG_ODDS = 40.0
_STRONGER_REFERENCE = 2  # a charge this many times stronger than the anchor may replace it
_LASTING_NOISE = 0.3  # the share of a tall reading's variance that more scans do not average away


class _Results(NamedTuple):
    """What the kernels fill in. Each array has a row per peptide."""

    intensity: np.ndarray  # a column per charge
    log_variance: np.ndarray  # likewise: the variance of the charge's log ratio to the reference
    unseen_bound: np.ndarray  # likewise: the most that an unseen neighbouring charge may have
    scans: np.ndarray  # how many scans were used
    swing_variance: np.ndarray  # the mean variance of the swing in those scans


def aggregate(
    ms1: Ms1,
    targets: Targets,
    readings: GradedReadings,
    settings: AdaptiveSettings,
    threads: int = 1,
) -> Estimates:
    """Return each peptide's intensity by charge, and the standard errors of its CSD.

    A peptide whose identity is not confirmed gets a reason in their place.
    """
    anchors = find_anchors(readings, targets, ms1.rt, settings.identity_sigmas)
    swing = estimate_swing(readings, settings.remove_swing)

    peptide_count = len(targets.peptide)
    results = _Results(
        intensity=np.zeros((peptide_count, MAX_CHARGE)),
        log_variance=np.zeros((peptide_count, MAX_CHARGE)),
        unseen_bound=np.zeros((peptide_count, MAX_CHARGE)),
        scans=np.zeros(peptide_count, np.int64),
        swing_variance=np.zeros(peptide_count),
    )
    estimate = partial(_estimate_peptides, readings.arrays(), swing, anchors.column, results)
    in_ranges(estimate, peptide_count, threads)

    log_variance = results.log_variance + _LASTING_NOISE * swing.noise.constant
    # The noise floor says nothing about a charge outside the scan window.
    is_outside = outside_window(targets.mass, ms1.info["scan_window_mz"])
    unseen_bound = np.where(is_outside, 0, results.unseen_bound)
    errors = standard_errors(results.intensity, log_variance, unseen_bound, results.swing_variance)
    return Estimates(results.intensity, results.scans, anchors.reason, columns=errors)


@kernel
def _estimate_peptides(
    readings: GradedArrays,
    swing: Swing,
    anchor_column: np.ndarray,
    results: _Results,
    first: int,
    stop: int,
) -> None:
    """Fill in the `results` of the peptides `first:stop`."""
    for peptide in range(first, stop):
        anchor = anchor_column[peptide]
        if anchor == NO_ANCHOR:
            continue
        rows = _elution_rows(readings, peptide, anchor)
        _estimate_charges(readings, swing, peptide, anchor, rows, results)

        # A much stronger charge measures the elution better than the identified one does.
        intensity = results.intensity[peptide]
        strongest = int(np.argmax(intensity))
        is_much_stronger = intensity[strongest] >= _STRONGER_REFERENCE * intensity[anchor]
        is_mostly_clean = _count_graded(readings, rows, strongest, TWO_PEAKS) >= len(rows) / 2
        if is_much_stronger and is_mostly_clean:
            rows = _elution_rows(readings, peptide, strongest)
            _estimate_charges(readings, swing, peptide, strongest, rows, results)


@kernel
def _elution_rows(readings: GradedArrays, peptide: int, reference: int) -> np.ndarray:
    """Return the rows of a peptide's readings in which its reference charge is seen well."""
    first = readings.bounds[peptide]
    stop = readings.bounds[peptide + 1]
    # Readings of a single peak are used only if there are no others.
    least_grade = ONE_PEAK
    for row in range(first, stop):
        if readings.grade[row, reference] >= CROWDED:
            least_grade = CROWDED

    apex = 0.0
    for row in range(first, stop):
        if readings.grade[row, reference] >= least_grade:
            apex = max(apex, readings.amplitude[row, reference])

    rows = np.empty(stop - first, np.int64)
    count = 0
    for row in range(first, stop):
        is_tall = readings.amplitude[row, reference] > _ELUTION_TAIL * apex
        if is_tall and readings.grade[row, reference] >= least_grade:
            rows[count] = row
            count += 1
    return rows[:count]


@kernel
def _estimate_charges(
    readings: GradedArrays,
    swing: Swing,
    peptide: int,
    reference: int,
    rows: np.ndarray,
    results: _Results,
) -> None:
    """Replace one peptide's `results` with those that this reference and these rows give."""
    intensity = results.intensity[peptide]
    log_variance = results.log_variance[peptide]
    unseen_bound = results.unseen_bound[peptide]
    intensity[:] = 0
    log_variance[:] = 0
    unseen_bound[:] = 0

    reference_sum = 0.0
    swing_variance = 0.0
    for row in rows:
        reference_sum += readings.amplitude[row, reference]
        swing_variance += swing.variance[readings.scan[row]] / len(rows)
    intensity[reference] = reference_sum
    results.scans[peptide] = len(rows)
    results.swing_variance[peptide] = swing_variance

    # Go outwards from the reference, so that each charge knows whether its neighbour is accepted.
    for direction in (-1, 1):
        column = reference + direction
        while 0 <= column < MAX_CHARGE:
            has_neighbour = intensity[column - direction] > 0
            needed_log_odds = _NEIGHBOUR_LOG_ODDS if has_neighbour else _STRAY_LOG_ODDS
            if _count_graded(readings, rows, column, ONE_PEAK) > 0:
                fit = _fit_charge(readings, swing, rows, column, reference)
                if fit.log_odds > needed_log_odds:
                    # A doubtful charge counts in part: by half at even odds, and by 12% at the
                    # least odds that are accepted. Halving the log odds makes that change gradual.
                    # The odds against it are added to its variance, as it may be all or nothing.
                    discount = 1 + np.exp(-fit.log_odds / 2)
                    intensity[column] = reference_sum * np.exp(fit.log_ratio) / discount
                    log_variance[column] = fit.variance + np.exp(-fit.log_odds)
            if has_neighbour and intensity[column] == 0:
                lowest_ratio = _lowest_ratio(readings, rows, column, reference)
                unseen_bound[column] = reference_sum * min(lowest_ratio, 1.0)
            column += direction


@inlined
def _fit_charge(
    readings: GradedArrays, swing: Swing, rows: np.ndarray, column: int, reference: int
) -> RatioFit:
    """Return the fit of one charge's ratio to the reference, with the swing taken out."""
    log_ratio = np.empty(len(rows))
    variance = np.empty(len(rows))
    grade = np.empty(len(rows), np.int8)
    charges_apart = column - reference
    for i, row in enumerate(rows):
        scan = readings.scan[row]
        amplitude = readings.amplitude[row, column]
        reference_amplitude = readings.amplitude[row, reference]
        log_ratio[i] = finite_log_ratio(amplitude, reference_amplitude)
        log_ratio[i] -= charges_apart * swing.log_factor[scan]

        # Faint amplitudes are noisier, and the swing that was taken out has an error of its own.
        inverse_amplitudes = 1 / amplitude + 1 / reference_amplitude
        from_faintness = swing.noise.slope * readings.floor[scan] * inverse_amplitudes
        from_swing = charges_apart**2 * swing.variance[scan]
        variance[i] = swing.noise.constant + from_faintness + from_swing
        grade[i] = readings.grade[row, column]
    return fit_ratio(log_ratio, variance, grade)


@inlined
def _count_graded(readings: GradedArrays, rows: np.ndarray, column: int, least_grade: int) -> int:
    """Count the rows in which a charge has this grade or a better one."""
    count = 0
    for row in rows:
        if readings.grade[row, column] >= least_grade:
            count += 1
    return count


@inlined
def _lowest_ratio(readings: GradedArrays, rows: np.ndarray, column: int, reference: int) -> float:
    """Return the tightest bound that any of the rows sets on a charge's ratio to the reference."""
    lowest = np.inf
    for row in rows:
        lowest = min(lowest, readings.amplitude[row, column] / readings.amplitude[row, reference])
    return lowest
