"""Decides whether the signal at a peptide's m/z is that peptide, and picks its anchor charge.

Each identified ion collects a penalty for whatever is typical of a chance match. The anchor is the
strongest identified charge whose penalty stays under the limit, and a peptide without one gets no
CSD. The constants are empirical; benchmarks/real_runs.py counts the decoys that they let through.
"""

from typing import NamedTuple

import numpy as np

from pepcharge.chemistry.csd import MAX_CHARGE
from pepcharge.extraction.calibration.adaptive import DEFAULT_SCATTER, LEAST_SCATTER_PPM
from pepcharge.extraction.calibration.scatter import fit_variance_line
from pepcharge.extraction.readings.adaptive import GradedArrays, GradedReadings
from pepcharge.extraction.readings.grades import (
    BOUNDED,
    CROWDED,
    ONE_PEAK,
    THREE_PEAKS,
    TWO_PEAKS,
    table_by_grade,
)
from pepcharge.extraction.readings.types import NO_SIGNAL
from pepcharge.extraction.targets.types import Targets
from pepcharge.support.kernels import inlined, kernel

NO_ENVELOPE = "no isotope envelope at an identified charge"
DOUBTFUL = "the signal's m/z, time or envelope does not fit the identification"
NO_ANCHOR = -1

# How much one scan's reading supports the ion being there.
_SUPPORT = table_by_grade({ONE_PEAK: 0.25, CROWDED: 0.5, TWO_PEAKS: 1.0, THREE_PEAKS: 2.0})
_LEAST_SUPPORT = 1.5  # an ion with less, over all of its scans, has not shown an envelope
_ONE_PEAK_WEIGHT = 0.3  # of such a reading's amplitude in the ion's signal
_FEWEST_IONS_FOR_SCATTER = 20

# The three signs of a chance match.
_AMPLE_SUPPORT = 4.0  # the ion has less support than this
_MOSTLY_CROWDED = 0.7  # more than this share of its signal lacks a clean envelope
_CENTRAL_SHARE = 1 / 8  # it shows no envelope within this share of its window from the middle

# A sign costs _SIGN_WEIGHT * log(_SIGN_RATE_BY_CHANCE / its rate among this run's ions).
_SIGN_WEIGHT = 3
_SIGN_RATE_BY_CHANCE = 0.5
_MOST_PER_SIGN = 0.85  # of the limit, so that no sign refuses an ion by itself
# That rate starts from half an ion in ten, so that a small run has one too.
_PRIOR_IONS_WITH_SIGN = 0.5
_PRIOR_IONS = 10

# What the readings say about one identified ion. All fields are 0 if it has no signal.
_EVIDENCE = np.dtype(
    [
        ("support", float),
        ("signal", float),  # its summed amplitude
        ("error_ppm", float),  # its weighted mean m/z error
        ("faintness", float),  # 1 / sum(amplitude / noise floor)
        ("crowded_share", float),  # the share of the signal that is graded below TWO_PEAKS
        ("off_centre", bool),  # whether it is missing from the middle of its window
    ],
    align=True,
)


class Anchors(NamedTuple):
    """The anchor of each peptide."""

    column: np.ndarray  # its charge minus one, or NO_ANCHOR
    reason: np.ndarray  # why there is none; blank if there is one


class _IdentifiedIons(NamedTuple):
    peptide: np.ndarray
    column: np.ndarray  # the charge minus one
    start: np.ndarray  # of the window, in minutes
    finish: np.ndarray


def find_anchors(
    readings: GradedReadings, targets: Targets, rt: np.ndarray, sigmas: float
) -> Anchors:
    """Return each peptide's strongest identified charge whose penalty is under `sigmas` squared.

    `rt` holds the time of each of the run's scans, in minutes.
    """
    was_read = targets.ion_charge <= MAX_CHARGE
    ions = _IdentifiedIons(
        peptide=targets.ion_peptide[was_read],
        column=targets.ion_charge[was_read] - 1,
        start=targets.ion_start[was_read],
        finish=targets.ion_finish[was_read],
    )
    evidence = _collect_evidence(readings.arrays(), rt, ions)
    signal = evidence["signal"]
    has_envelope = evidence["support"] >= _LEAST_SUPPORT
    limit = sigmas**2
    accepted = has_envelope & (_penalties(evidence, has_envelope, limit) < limit)

    peptide_count = len(targets.peptide)
    accepted_signal = np.zeros((peptide_count, MAX_CHARGE))
    accepted_signal[ions.peptide, ions.column] = np.where(accepted, signal, 0)
    has_anchor = accepted_signal.any(axis=1)
    column = np.where(has_anchor, accepted_signal.argmax(axis=1), NO_ANCHOR)

    # Each reason replaces the one before for the peptides that got further.
    reason = np.full(peptide_count, NO_SIGNAL, object)
    reason[ions.peptide[signal > 0]] = NO_ENVELOPE
    reason[ions.peptide[has_envelope]] = DOUBTFUL
    reason[has_anchor] = ""
    return Anchors(column, reason)


def _penalties(evidence: np.ndarray, has_envelope: np.ndarray, limit: float) -> np.ndarray:
    """Return each ion's squared m/z error in standard deviations, plus the cost of its signs."""
    error_ppm = evidence["error_ppm"]
    faintness = evidence["faintness"]
    envelope_count = has_envelope.sum()
    scatter = DEFAULT_SCATTER
    if envelope_count >= _FEWEST_IONS_FOR_SCATTER:
        scatter = fit_variance_line(error_ppm[has_envelope], faintness[has_envelope])
    scatter = scatter._replace(constant=max(scatter.constant, LEAST_SCATTER_PPM**2))
    penalty = error_ppm**2 / scatter.at(faintness)

    signs = (
        evidence["off_centre"],
        evidence["crowded_share"] > _MOSTLY_CROWDED,
        evidence["support"] < _AMPLE_SUPPORT,
    )
    for has_sign in signs:
        ions_with_sign = np.sum(has_sign & has_envelope)
        rate = (ions_with_sign + _PRIOR_IONS_WITH_SIGN) / (envelope_count + _PRIOR_IONS)
        cost = _SIGN_WEIGHT * np.log(_SIGN_RATE_BY_CHANCE / rate)
        penalty[has_sign] += np.clip(cost, 0, _MOST_PER_SIGN * limit)
    return penalty


@kernel
def _collect_evidence(readings: GradedArrays, rt: np.ndarray, ions: _IdentifiedIons) -> np.ndarray:
    """Return a record of _EVIDENCE for each ion, from all scans of its peptide's window."""
    evidence = np.zeros(len(ions.peptide), _EVIDENCE)
    for ion in range(len(ions.peptide)):
        peptide = ions.peptide[ion]
        column = ions.column[ion]
        record = evidence[ion]
        _sum_readings(readings, peptide, column, record)
        if record["signal"] > 0:
            start = ions.start[ion]
            finish = ions.finish[ion]
            record["off_centre"] = _is_off_centre(readings, rt, peptide, column, start, finish)
    return evidence


@inlined
def _sum_readings(readings: GradedArrays, peptide: int, column: int, record: np.void) -> None:
    """Fill in one ion's `record` of evidence, except for `off_centre`."""
    support = 0.0
    signal = 0.0
    crowded_signal = 0.0
    signal_over_floor = 0.0
    weighted_error = 0.0
    error_weights = 0.0
    for row in range(readings.bounds[peptide], readings.bounds[peptide + 1]):
        grade = readings.grade[row, column]
        if grade <= BOUNDED:
            continue
        amplitude = readings.amplitude[row, column]
        counted_amplitude = amplitude * (_ONE_PEAK_WEIGHT if grade == ONE_PEAK else 1.0)
        support += _SUPPORT[grade]
        signal += counted_amplitude
        if grade < TWO_PEAKS:
            crowded_signal += counted_amplitude
        signal_over_floor += counted_amplitude / readings.floor[readings.scan[row]]
        # Tall and clean readings measure the m/z best.
        error_weight = np.sqrt(amplitude) * _SUPPORT[grade] ** 2
        weighted_error += error_weight * readings.error_ppm[row, column]
        error_weights += error_weight
    if signal > 0:
        record["support"] = support
        record["signal"] = signal
        record["error_ppm"] = weighted_error / error_weights
        record["faintness"] = 1 / signal_over_floor
        record["crowded_share"] = crowded_signal / signal


@inlined
def _is_off_centre(
    readings: GradedArrays, rt: np.ndarray, peptide: int, column: int, start: float, finish: float
) -> bool:
    """Tell whether an ion shows no envelope in the scans near the middle of its window."""
    middle = (start + finish) / 2
    to_nearest_scan = np.inf
    to_nearest_envelope = np.inf
    for row in range(readings.bounds[peptide], readings.bounds[peptide + 1]):
        minutes = abs(rt[readings.scan[row]] - middle)
        to_nearest_scan = min(to_nearest_scan, minutes)
        if readings.grade[row, column] >= CROWDED:
            to_nearest_envelope = min(to_nearest_envelope, minutes)
    return to_nearest_envelope > to_nearest_scan + _CENTRAL_SHARE * (finish - start)
