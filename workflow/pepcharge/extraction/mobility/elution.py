"""Finds the elution peak of a peptide's anchor, and sums mobilograms over its parts.

The frames of a peptide's window are shared out among five parts. The first three are the elution
peak, in thirds of its area: an ion of the same peptide must show in all three in the same
proportions. The other two lie before and after the peak, and give the baseline.
"""

from typing import NamedTuple

import numpy as np

from pepcharge.extraction.mobility.mobilograms import BINS, CHANNELS, MZ_CHANNELS
from pepcharge.extraction.mobility.types import TracedPeptide
from pepcharge.support.kernels import inlined, kernel

THIRDS = 3  # the parts 0, 1 and 2
_MIDDLE = 1
_BEFORE = 3
_AFTER = 4
_PARTS = 5

_SMOOTHING = (1, 2, 3, 2, 1)  # the weights of five consecutive frames
_CLIMB_FRAMES = 2  # how far to look for a higher frame, which passes over a dip of one frame
_TAIL = 0.15  # of the apex; below it, the elution has ended
_NEXT_PEAK_RISE = 0.15  # of the apex; such a rise from a valley belongs to another peak
_LEAST_WEIGHT = 0.01  # a frame with less is not worth adding

_FEWEST_BASELINE_FRAMES = 2  # a side with fewer gives no baseline
# These two are shares of the intensity per frame in the middle third.
_MOST_ONE_SIDED_BASELINE = 0.3  # so that a neighbour on the only side cannot wipe the peak out
_PEAK_TAIL_IN_BASELINE = 0.05  # so much of what stands beside a peak is the peak's own tail


class Elution(NamedTuple):
    """The elution peak of a peptide's anchor."""

    apex_rt: float  # in minutes
    delay: float  # from the identification to the apex, in half-widths of the peak
    weights: np.ndarray  # of each frame in each part, with a row per part
    part_frames: np.ndarray  # the summed weights of each part
    profile: np.ndarray  # the anchor's intensity above the baseline, in each third


class IonSums(NamedTuple):
    """An ion's mobilograms in each third of the elution, shaped (THIRDS, channels, BINS)."""

    gross: np.ndarray  # as they were recorded, in all CHANNELS
    net: np.ndarray  # above the baseline, in the MZ_CHANNELS


@kernel
def trace_envelope(
    peptide: TracedPeptide, ion: int, first_bin: int, stop_bin: int, trace: np.ndarray
) -> None:
    """Fill `trace` with an ion's intensity in these mobility bins, frame by frame.

    That is as much of the whole envelope as the first two isotopes both show.
    """
    mobilograms = peptide.mobilograms
    for frame in range(len(peptide.rt)):
        slot = peptide.slots[ion, frame]
        first_isotope = 0.0
        second_isotope = 0.0
        for i in range(first_bin, stop_bin):
            first_isotope += mobilograms[slot, 0, i]
            second_isotope += mobilograms[slot, 1, i]
        trace[frame] = min(first_isotope / peptide.shares[0], second_isotope / peptide.shares[1])


@kernel
def find_elution(
    trace: np.ndarray, rt: np.ndarray, identified_rt: float, stated_width: float
) -> Elution:
    """Return the peak of the anchor's `trace` that its identification lies on.

    `trace` and `rt` have a value per frame. All times are in minutes.
    """
    smoothed = _smoothed(trace)
    apex = _find_apex(smoothed, rt, identified_rt, stated_width)
    first = _last_frame(smoothed, apex, -1)
    stop = _last_frame(smoothed, apex, 1) + 1
    frames_above_half = 0
    for frame in range(first, stop):
        if 2 * smoothed[frame] >= smoothed[apex]:
            frames_above_half += 1

    weights = np.zeros((_PARTS, len(trace)))
    _weigh_thirds(smoothed, apex, first, stop, weights)
    # The baseline's parts are as long as the peak is wide, and keep one frame away from it.
    for frame in range(len(trace)):
        if first - 1 - frames_above_half <= frame < first - 1:
            weights[_BEFORE, frame] = 1
        if stop < frame <= stop + frames_above_half:
            weights[_AFTER, frame] = 1

    part_frames = np.zeros(_PARTS)
    sums = np.zeros(_PARTS)
    for part in range(_PARTS):
        for frame in range(len(trace)):
            part_frames[part] += weights[part, frame]
            sums[part] += weights[part, frame] * trace[frame]
    baseline = _baseline(sums[_BEFORE], sums[_MIDDLE], sums[_AFTER], part_frames)
    profile = np.empty(THIRDS)
    for third in range(THIRDS):
        profile[third] = sums[third] - baseline * part_frames[third]

    # An apex in the middle half of a stated window has no delay.
    minutes_off = max(abs(rt[apex] - identified_rt) - stated_width / 4, 0.0)
    window_minutes = max(rt[-1] - rt[0], 1e-3)
    width_minutes = frames_above_half * window_minutes / max(len(rt) - 1, 1)
    delay = minutes_off / (width_minutes / 2)
    return Elution(rt[apex], delay, weights, part_frames, profile)


@kernel
def sum_thirds(peptide: TracedPeptide, ion: int, elution: Elution) -> IonSums:
    """Return an ion's mobilograms, summed over each third of the anchor's elution."""
    gross = np.zeros((_PARTS, CHANNELS, BINS), np.float32)
    for part in range(_PARTS):
        add_frames(peptide.mobilograms, peptide.slots[ion], elution.weights[part], gross[part])

    part_frames = elution.part_frames
    net = np.empty((THIRDS, MZ_CHANNELS, BINS))
    for channel in range(MZ_CHANNELS):
        for i in range(BINS):
            before = gross[_BEFORE, channel, i]
            middle = gross[_MIDDLE, channel, i]
            after = gross[_AFTER, channel, i]
            baseline = _baseline(before, middle, after, part_frames)
            for third in range(THIRDS):
                net[third, channel, i] = gross[third, channel, i] - baseline * part_frames[third]
    return IonSums(gross[:THIRDS], net)


@kernel
def add_frames(
    mobilograms: np.ndarray, slots: np.ndarray, weights: np.ndarray, summed: np.ndarray
) -> None:
    """Add one ion's mobilograms to `summed`, given its slot and a weight for each frame."""
    for frame in range(len(slots)):
        weight = np.float32(weights[frame])
        if weight > _LEAST_WEIGHT:
            slot = slots[frame]
            for channel in range(CHANNELS):
                for i in range(BINS):
                    summed[channel, i] += weight * mobilograms[slot, channel, i]


@inlined
def _smoothed(trace: np.ndarray) -> np.ndarray:
    """Return a weighted moving average, in which the end frames stand for those beyond them."""
    reach = len(_SMOOTHING) // 2
    smoothed = np.zeros(len(trace))
    for frame in range(len(trace)):
        for i, weight in enumerate(_SMOOTHING):
            neighbour = min(max(frame - reach + i, 0), len(trace) - 1)
            smoothed[frame] += weight * trace[neighbour] / sum(_SMOOTHING)
    return smoothed


@inlined
def _find_apex(
    smoothed: np.ndarray, rt: np.ndarray, identified_rt: float, stated_width: float
) -> int:
    """Return the frame at the top of the peak that the identification lies on."""
    # Start from the nearest frame or, if a window is stated, from the highest frame in it.
    apex = 0
    for frame in range(len(rt)):
        if abs(rt[frame] - identified_rt) < abs(rt[apex] - identified_rt):
            apex = frame
    for frame in range(len(rt)):
        is_in_window = abs(rt[frame] - identified_rt) < stated_width / 2
        if is_in_window and smoothed[frame] > smoothed[apex]:
            apex = frame

    # Then go uphill.
    while True:
        highest = apex
        for frame in range(max(apex - _CLIMB_FRAMES, 0), min(apex + _CLIMB_FRAMES + 1, len(rt))):
            if smoothed[frame] > smoothed[highest]:
                highest = frame
        if highest == apex:
            return apex
        apex = highest


@inlined
def _last_frame(smoothed: np.ndarray, apex: int, direction: int) -> int:
    """Return the last frame before the tail, or the valley from which another peak rises."""
    frame = apex
    valley = apex
    while 0 <= frame + direction < len(smoothed):
        if smoothed[frame + direction] <= _TAIL * smoothed[apex]:
            break
        frame += direction
        if smoothed[frame] > smoothed[valley] + _NEXT_PEAK_RISE * smoothed[apex]:
            return valley
        if smoothed[frame] < smoothed[valley]:
            valley = frame
    return frame


@inlined
def _weigh_thirds(
    smoothed: np.ndarray, apex: int, first: int, stop: int, weights: np.ndarray
) -> None:
    """Share the peak's frames `first:stop` out among the three thirds of its area."""
    tiny = 1e-9  # so that a peak of nothing can be divided too
    area = 0.0
    for frame in range(first, stop):
        area += smoothed[frame]
        area += tiny

    # Laid end to end by their areas, the frames cover the range from 0 to 3. A frame may
    # straddle two thirds, and is then split between them.
    frame_start = 0.0
    for frame in range(first, stop):
        frame_length = THIRDS * (smoothed[frame] + tiny) / area
        frame_end = frame_start + frame_length
        # Frames under half of the apex count less, because they are more often another ion's.
        weight = min(2 * smoothed[frame] / (smoothed[apex] + tiny), 1.0)
        for third in range(THIRDS):
            overlap = max(min(frame_end, third + 1) - max(frame_start, third), 0.0)
            weights[third, frame] = weight * overlap / frame_length
        frame_start = frame_end


@inlined
def _baseline(before: float, middle: float, after: float, part_frames: np.ndarray) -> float:
    """Return the intensity per frame that is there on both sides of the elution too.

    `before`, `middle` and `after` are the sums over those three parts.
    """
    frames_before = part_frames[_BEFORE]
    frames_after = part_frames[_AFTER]
    middle_frames = max(part_frames[_MIDDLE], 1e-9)
    has_before = frames_before >= _FEWEST_BASELINE_FRAMES
    has_after = frames_after >= _FEWEST_BASELINE_FRAMES
    one_sided_limit = _MOST_ONE_SIDED_BASELINE * middle / middle_frames
    if has_before and has_after:
        level = min(before / frames_before, after / frames_after)
    elif has_before:
        level = min(before / frames_before, one_sided_limit)
    elif has_after:
        level = min(after / frames_after, one_sided_limit)
    else:
        level = 0.0
    return max(level - _PEAK_TAIL_IN_BASELINE * middle / middle_frames, 0.0)
