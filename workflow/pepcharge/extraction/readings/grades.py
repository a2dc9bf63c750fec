"""Grades an ion's isotope peaks in one scan, and turns them into an amplitude.

An amplitude is the intensity of the ion's whole envelope: a peak's intensity over its share of the
envelope. Everything here works on single numbers; `readings.adaptive` finds the peaks. The
constants are empirical, and docs/adaptive.md names the benchmarks that show what they do.
"""

from typing import NamedTuple

import numpy as np

from pepcharge.extraction.calibration.scatter import VarianceLine
from pepcharge.support.kernels import inlined

# The grades, from worst to best. For the first two, the amplitude is only an upper bound.
ABSENT = 0  # nothing stands above the noise floor
BOUNDED = 1  # peaks are there, but not in this envelope's shape
ONE_PEAK = 2  # one peak matches, and the others would be under the floor
CROWDED = 3  # the envelope fits, but overlaps another one
TWO_PEAKS = 4
THREE_PEAKS = 5

_UNRESOLVED_PPM = 20.0  # a foreign peak this close may have swallowed the ion's
_FINE_STRUCTURE_PPM = 3.5  # per neutron: partly resolved 15N and 34S move a peak's centroid
# One isotope peak allows the others to show this many times its own amplitude. A faint peak is
# less certain, so the second term is added in proportion to its faintness.
_AMPLITUDE_MARGIN = 1.5
_FAINT_AMPLITUDE_MARGIN = 1.5
_THIRD_PEAK_MARGIN = 2  # #2 is often under-reported, so the bound that it sets is widened
_VISIBLE_FLOORS = 3  # a peak of this many times the floor cannot be lost in the noise


class Tolerance(NamedTuple):
    """How far a peak may lie from where it is expected, at one m/z in one scan."""

    squared_sigmas: float  # the square of (`match_sigmas` times the widening at this m/z)
    scatter: VarianceLine  # of m/z errors, in ppm^2
    floor: float  # the scan's noise floor


class IsotopePeak(NamedTuple):
    """The peak nearest to the place of one of an ion's isotopes."""

    error_ppm: float
    matches: bool  # whether it lies within the tolerance
    share: float  # the isotope's share of the envelope
    amplitude: float  # the most that the ion can have, by what stands at this place
    ceiling: float  # the same, with a margin for noise


class Reading(NamedTuple):
    """One charge of a peptide in one scan."""

    amplitude: float
    grade: int
    error_ppm: float  # 0 if no peak matches
    peak_count: int  # how many isotope peaks the amplitude comes from


Envelope = tuple[IsotopePeak, IsotopePeak, IsotopePeak]  # the peaks #0, #1 and #2


def table_by_grade(values: dict[int, float]) -> np.ndarray:
    """Return the values as an array that a kernel can index by grade. Other grades get 0."""
    return np.array([values.get(grade, 0.0) for grade in range(THREE_PEAKS + 1)])


@inlined
def squared_tolerance_ppm(tolerance: Tolerance, faintness: float) -> float:
    """Return the square of the m/z error, in ppm, that a peak of this faintness may have."""
    scatter = tolerance.scatter
    return tolerance.squared_sigmas * (scatter.constant + scatter.slope * faintness)


@inlined
def unresolved_distance(tolerance: Tolerance) -> float:
    """Return the distance, as a share of the m/z, within which a peak may hide another."""
    widest_ppm = np.sqrt(squared_tolerance_ppm(tolerance, 1.0))
    return max(_UNRESOLVED_PPM, widest_ppm) * 1e-6


@inlined
def judge_peak(
    isotope: int, error_ppm: float, intensity: float, share: float, tolerance: Tolerance
) -> IsotopePeak:
    """Tell whether the peak nearest to an isotope's place matches, and what amplitude it allows."""
    floor = tolerance.floor
    faintness = min(floor / intensity, 1.0)
    fine_structure_ppm = isotope * _FINE_STRUCTURE_PPM
    matches = error_ppm**2 < squared_tolerance_ppm(tolerance, faintness) + fine_structure_ppm**2

    # Within the unresolved distance, all of the peak may be the ion's. Further off it can hide
    # only a smaller peak, and from twice that distance none. The floor can always hide one.
    distance = abs(error_ppm) / (unresolved_distance(tolerance) * 1e6)
    height = min(2 - distance, 1.0) * intensity
    if height < intensity:
        height = max(height, floor)

    amplitude = height / share
    margin = _AMPLITUDE_MARGIN + _FAINT_AMPLITUDE_MARGIN * min(floor / (amplitude * share), 1.0)
    return IsotopePeak(error_ppm, matches, share, amplitude, amplitude * margin)


@inlined
def grade_envelope(envelope: Envelope, tolerance: Tolerance) -> Reading:
    """Return the reading that an ion's three isotope peaks give.

    A peak is used if it matches, and is not too tall for the other two. The amplitude is the used
    peaks' summed intensity over their summed shares. Without #0 and #1 there is only a bound.
    """
    first, second, _ = envelope
    ceiling = _lowest_ceiling(envelope)
    if not (_is_used(first, ceiling) or _is_used(second, ceiling)):
        return _upper_bound(envelope, tolerance)

    peak_count = 0
    summed_intensity = 0.0
    summed_share = 0.0
    weighted_error = 0.0
    summed_weight = 0.0
    for isotope, peak in enumerate(envelope):
        if _is_used(peak, ceiling):
            intensity = peak.amplitude * peak.share
            peak_count += 1
            summed_intensity += intensity
            summed_share += peak.share
            # Fine structure makes the m/z of the heavier peaks less certain.
            weight = intensity / (1 + isotope)
            weighted_error += peak.error_ppm * weight
            summed_weight += weight
    amplitude = summed_intensity / summed_share

    if peak_count == 3:
        grade = THREE_PEAKS
    elif peak_count == 2:
        grade = TWO_PEAKS
    elif amplitude * min(first.share, second.share) > _VISIBLE_FLOORS * tolerance.floor:
        grade = CROWDED  # the second peak is not lost in the noise, but under a foreign one
    else:
        grade = ONE_PEAK
    return Reading(amplitude, grade, weighted_error / summed_weight, peak_count)


@inlined
def overlapped(reading: Reading) -> Reading:
    """Return the reading with the grade that it has when another envelope overlaps it."""
    grade = CROWDED if reading.peak_count > 1 else BOUNDED
    return Reading(reading.amplitude, grade, reading.error_ppm, reading.peak_count)


@inlined
def _lowest_ceiling(envelope: Envelope) -> float:
    """Whatever else is there, the ion is no stronger than any of its three places allows."""
    first, second, third = envelope
    ceiling = min(first.ceiling, second.ceiling)
    # The third peak is often under-reported, so it cannot overrule two that agree.
    if _is_used(first, ceiling) and _is_used(second, ceiling):
        return ceiling
    return min(ceiling, third.ceiling)


@inlined
def _is_used(peak: IsotopePeak, ceiling: float) -> bool:
    return peak.matches and peak.amplitude <= ceiling


@inlined
def _upper_bound(envelope: Envelope, tolerance: Tolerance) -> Reading:
    """Return the reading of an ion that shows neither its #0 nor its #1."""
    first, second, third = envelope
    bound = min(first.amplitude, second.amplitude, _THIRD_PEAK_MARGIN * third.amplitude)
    nearest_ppm = min(abs(first.error_ppm), abs(second.error_ppm))
    may_be_hidden = nearest_ppm < unresolved_distance(tolerance) * 1e6
    grade = BOUNDED if may_be_hidden else ABSENT
    return Reading(amplitude=bound, grade=grade, error_ppm=0.0, peak_count=0)
