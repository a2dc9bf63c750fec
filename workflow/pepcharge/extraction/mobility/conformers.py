"""One peptide's mobility peaks: first the identified one, then all that elute with it."""

import numpy as np

from pepcharge.chemistry.csd import MAX_CHARGE
from pepcharge.chemistry.mobility import SCATTER
from pepcharge.extraction.mobility.elution import (
    AFTER,
    BEFORE,
    PARTS,
    THIRDS,
    envelope_trace,
    split_elution,
    sum_parts,
)
from pepcharge.extraction.mobility.mobilograms import BELOW, BIN_WIDTH, BINS, CHANNELS, ERROR
from pepcharge.support.kernels import kernel

FACTS = (
    "log_mobility",
    "signal",  # the whole envelope's, over the elution
    "noise",  # its standard deviation from counting
    "ions",  # the signal of the first two isotopes, in single ions
    "ppm",
    "second",  # log of isotope #1 against #0, over what it should be
    "third",  # log of #2 against the lesser of those, likewise
    "below",  # what has the peak's shape one isotope below, over #0
    "purity",  # the share of the first two isotopes' intensity that the signal explains
    "eluting",  # the share of what stands above the baseline that has the anchor's elution
    *("peptide", "charge", "anchor"),
    "rt",  # of the anchor's apex
    "delay",  # from the identification to that apex, in half-widths of the elution
    "stated",  # log of the 1/K0 over the identification's; NaN if that states none
)
STATED_SD = 0.012  # of log 1/K0, between a search engine's value and ours
_MOST_PEAKS = 4  # of one ion
_HALF_PEAK = 3  # bins on either side of a mobility apex
_MATCH_SD_MIN = 0.03  # how far from a spectrum its ion is first looked for
_VARIANCE_PER_ION = 2.0  # single ions differ in height, so counts scatter more than Poisson's
_OWN_TAIL = 0.05  # of the apex: so much of what stands beside a peak is the peak's own
_SLACK = 1.3  # interference only adds: no part counts for more than this times what others allow


@kernel
def find_conformers(
    peptide: int,
    peptides: tuple,
    stated: tuple,
    pages: np.ndarray,
    page_of: np.ndarray,
    all_rt: np.ndarray,
    units: np.ndarray,
) -> tuple:
    """Each peak's facts, their traces, and the pages that are free again."""
    firsts, stops, rows, sought, log_usual, all_shares, matches = peptides
    match_charge, match_rt, match_width, match_mobility = stated
    first, frames, shares = firsts[peptide], stops[peptide] - firsts[peptide], all_shares[peptide]
    rt, unit = all_rt[first : first + frames], 0.0
    own, used, taken = (
        np.zeros((MAX_CHARGE, frames), np.int32),
        np.empty(MAX_CHARGE * frames, np.int32),
        0,
    )
    for frame in range(frames):
        unit += units[first + frame] / frames
        for z in range(MAX_CHARGE):
            if sought[peptide, z]:
                own[z, frame] = used[taken] = page_of[rows[peptide, z] + first + frame]
                taken += 1

    # The anchor is the peak that fits an identification best.
    parts, summed = np.zeros((PARTS, frames)), np.zeros((PARTS, CHANNELS, BINS), np.float32)
    best, anchor_z, anchor_bin, match = -np.inf, -1, 0, 0
    for row in range(matches[peptide], matches[peptide + 1]):
        z = match_charge[row] - 1
        if z >= MAX_CHARGE or not sought[peptide, z] or np.isnan(match_rt[row]):
            continue
        width = max(_MATCH_SD_MIN, match_width[row] / 4, (rt[-1] - rt[0]) / frames / 2)
        for frame in range(frames):
            parts[0, frame] = np.exp(-0.5 * ((rt[frame] - match_rt[row]) / width) ** 2)
        sum_parts(pages, own[z], parts[:1], summed[:1])
        expected, sd = match_mobility[row] - log_usual[peptide, z], STATED_SD
        if np.isnan(expected):
            expected, sd = 0.0, SCATTER[z]
        score, apex = _likeliest(summed[0], shares, expected / BIN_WIDTH + BINS / 2, sd / BIN_WIDTH)
        if score > best:
            best, anchor_z, anchor_bin, match = score, z, apex, row

    facts = np.zeros((MAX_CHARGE * _MOST_PEAKS, len(FACTS)))
    traces, found = np.zeros(len(facts) * frames, np.float32), 0
    if anchor_z < 0:
        return facts[:0].copy(), traces[:0].copy(), used[:taken]
    shape = np.empty(frames, np.float32)
    envelope_trace(
        pages, own[anchor_z], shares, max(anchor_bin - 1, 0), min(anchor_bin + 2, BINS), shape
    )
    apex, delay = split_elution(shape, rt, match_rt[match], match_width[match], parts)
    lengths, elution = np.zeros(PARTS), np.zeros(PARTS)
    for part in range(PARTS):
        for frame in range(frames):
            lengths[part] += parts[part, frame]
            elution[part] += parts[part, frame] * shape[frame]
    _less_baseline(elution.reshape(PARTS, 1, 1), lengths)
    for z in range(MAX_CHARGE):
        if not sought[peptide, z]:
            continue
        sum_parts(pages, own[z], parts, summed)
        net = summed.astype(np.float64)
        _less_baseline(net, lengths)
        whole = np.zeros((2, BINS))
        for at in range(BINS):
            for i in range(2):
                whole[i, at] = net[0, i, at] + net[1, i, at] + net[2, i, at]
        both = _shown_by_both(whole, shares)
        for centre, low, high in _peaks(both):
            fact = facts[found]
            _measure(summed, net, both, elution, shares, centre, low, high, unit, fact)
            if fact[3] < 1:
                continue
            fact[0] = log_usual[peptide, z] + (fact[0] - BINS / 2) * BIN_WIDTH
            fact[10], fact[11], fact[12] = (
                peptide,
                z + 1,
                z == anchor_z and low <= anchor_bin < high,
            )
            fact[13], fact[14], fact[15] = rt[apex], delay, fact[0] - match_mobility[match]
            envelope_trace(pages, own[z], shares, low, high, traces[found * frames :])
            found += 1
    return facts[:found].copy(), traces[: found * frames].copy(), used[:taken]


@kernel
def _likeliest(
    summed: np.ndarray, shares: np.ndarray, expected: float, sd: float
) -> tuple[float, int]:
    """The score and bin of the peak that is tall, near the expected bin, and like the envelope."""
    both, best, chosen = _shown_by_both(summed.astype(np.float64), shares), -np.inf, 0
    for apex, _, _ in _peaks(both):
        first = second = below = error = 1e-9
        for at in range(max(apex - 1, 0), min(apex + 2, BINS)):
            first, second = first + summed[0, at], second + summed[1, at]
            below, error = below + summed[BELOW, at], error + summed[ERROR, at]
        misfit = ((apex + 0.5 - expected) / sd) ** 2 + min((error / (first + second) / 3) ** 2, 12)
        misfit += min((np.log(second / first * shares[0] / shares[1]) / 0.25) ** 2, 8)
        score = 2 * np.log(both[apex]) - misfit / 2 - 3 * min(below / first, 1)
        if score > best:
            best, chosen = score, apex
    return best, chosen


@kernel
def _less_baseline(summed: np.ndarray, lengths: np.ndarray) -> None:
    """Take from the thirds what is there on both sides of the elution too."""
    for channel in range(min(summed.shape[1], BELOW + 1)):
        for at in range(summed.shape[2]):
            level = np.inf
            for side in (BEFORE, AFTER):
                if lengths[side] >= 2:
                    level = min(level, summed[side, channel, at] / lengths[side])
            # With one side only, a neighbour there must not wipe the peak out.
            if lengths[BEFORE] < 2 or lengths[AFTER] < 2:
                level = (
                    min(level, 0.3 * summed[1, channel, at] / max(lengths[1], 1e-9))
                    if level < np.inf
                    else 0
                )
            level = max(level - _OWN_TAIL * summed[1, channel, at] / max(lengths[1], 1e-9), 0)
            for third in range(THIRDS):
                summed[third, channel, at] -= level * lengths[third]


@kernel
def _shown_by_both(summed: np.ndarray, shares: np.ndarray) -> np.ndarray:
    both = np.empty(BINS)
    for at in range(BINS):
        before, after, least = max(at - 1, 0), min(at + 1, BINS - 1), np.inf
        for i in range(2):
            least = min(
                least, (summed[i, before] + 4 * summed[i, at] + summed[i, after]) / 6 / shares[i]
            )
        both[at] = max(least, 0)
    return both


@kernel
def _peaks(curve: np.ndarray) -> np.ndarray:
    """The tallest ones: the apex, first bin and stop of each."""
    left, peaks, found = curve.copy(), np.empty((_MOST_PEAKS, 3), np.int64), 0
    while found < _MOST_PEAKS:
        apex = 0
        for at in range(BINS):
            apex = at if left[at] > left[apex] else apex
        if left[apex] == 0:
            break
        for side in (1, 2):
            at, step, least = apex, 2 * side - 3, left[apex]
            # Down to the next valley; a rise of under a tenth is noise.
            while 0 <= at + step < BINS and 0 < left[at + step] < 1.1 * least:
                if abs(at - apex) >= _HALF_PEAK and left[at + step] < 0.05 * left[apex]:
                    break
                at, least = at + step, min(least, left[at + step])
            peaks[found, side] = at + side - 1
        peaks[found, 0] = apex
        left[peaks[found, 1] : peaks[found, 2]] = 0
        found += 1
    return peaks[:found]


@kernel
def _measure(
    gross: np.ndarray,
    net: np.ndarray,
    both: np.ndarray,
    elution: np.ndarray,
    shares: np.ndarray,
    apex: int,
    low: int,
    high: int,
    unit: float,
    fact: np.ndarray,
) -> None:
    """Write the facts up to `eluting`, the mobility in bins.

    The peak's shape is the anchor's elution times `both`. A channel holds as much of that shape
    as fits under it in every third of the elution, and at the mobility apex.
    """
    per_count, area, core, moment, weights = _VARIANCE_PER_ION * unit, 0.0, 0.0, 0.0, 1e-30
    for at in range(low, high):
        area, core = area + both[at], core + both[at] * (abs(at - apex) <= 1)
        above = max(both[at] - 0.4 * both[apex], 0)
        moment, weights = moment + above * (at + 0.5), weights + above
    total, counts, held = np.zeros(BELOW + 1), np.zeros(BELOW + 1), np.full(BELOW + 1, np.inf)
    eluted = max(elution[0], 0) + max(elution[1], 0) + max(elution[2], 0) + 1e-30
    for channel in range(BELOW + 1):
        middle = middle_counts = 0.0
        for third in range(THIRDS):
            part = seen = 0.0
            for at in range(low, high):
                part, seen = part + net[third, channel, at], seen + gross[third, channel, at]
                if abs(at - apex) <= 1:
                    middle, middle_counts = (
                        middle + net[third, channel, at],
                        middle_counts + gross[third, channel, at],
                    )
            total[channel], counts[channel] = total[channel] + part, counts[channel] + seen
            if elution[third] > 0:
                held[channel] = min(
                    held[channel], _allowed(part, seen, per_count) * eluted / elution[third]
                )
        total[channel] = max(total[channel], 0)
        held[channel] = min(
            held[channel], total[channel], _allowed(middle, middle_counts, per_count) * area / core
        )

    limit, signal = np.inf, 0.0
    for i in range(3):
        limit = min(limit, _allowed(held[i], 4 * counts[i], per_count) / shares[i])
    for i in range(3):
        signal += min(held[i], limit * shares[i]) / (shares[0] + shares[1] + shares[2])
    error = intensity = 1e-30
    for at in range(max(apex - 1, low), min(apex + 2, high)):
        for third in range(THIRDS):
            error, intensity = (
                error + gross[third, ERROR, at],
                intensity + gross[third, 0, at] + gross[third, 1, at],
            )
    first, second, third_ = (
        (held[0] + unit) / shares[0],
        (held[1] + unit) / shares[1],
        (held[2] + unit) / shares[2],
    )
    both_shares = shares[0] + shares[1]
    fact[0], fact[1] = moment / weights, signal
    fact[2], fact[3] = (
        np.sqrt(per_count * (counts[0] + counts[1])) / both_shares,
        signal * both_shares / unit,
    )
    fact[4], fact[5], fact[6] = (
        error / intensity,
        np.log(second / first),
        np.log(third_ / min(first, second)),
    )
    fact[7], fact[8] = (
        held[BELOW] / (held[0] + per_count),
        signal * both_shares / (counts[0] + counts[1] + 1e-30),
    )
    fact[9] = min(held[0] / shares[0], held[1] / shares[1]) / (
        min(total[0] / shares[0], total[1] / shares[1]) + 1e-30
    )


@kernel
def _allowed(net: float, gross: float, per_count: float) -> float:
    return _SLACK * max(net, 0) + np.sqrt(per_count * (gross + per_count))
