"""An ion's elution at one mobility, and its mobilograms summed over the parts of that elution."""

import numpy as np

from pepcharge.extraction.mobility.mobilograms import BINS, CHANNELS
from pepcharge.support.kernels import kernel

# Parts of a window. The first three are the elution peak, in thirds of its area.
THIRDS, BEFORE, AFTER, PARTS = 3, 3, 4, 5
_TAIL = 0.15  # of the apex, below which the elution has ended


@kernel
def envelope_trace(
    pages: np.ndarray, own: np.ndarray, shares: np.ndarray, low: int, high: int, out: np.ndarray
) -> None:
    """In each frame, as much of the envelope as the first two isotopes both show in these bins."""
    for frame in range(len(own)):
        first = second = 0.0
        for at in range(low, high):
            first, second = first + pages[own[frame], 0, at], second + pages[own[frame], 1, at]
        out[frame] = min(first / shares[0], second / shares[1])


@kernel
def split_elution(
    trace: np.ndarray, rt: np.ndarray, match_rt: float, stated_width: float, parts: np.ndarray
) -> tuple[int, float]:
    """Find the peak that an identification lies on, and write each frame's weight in each of the
    `parts`. Returns the apex, and the identification's distance from it in half-widths."""
    frames, smooth, apex = len(trace), np.zeros(len(trace)), 0
    for frame in range(frames):
        for step in range(-2, 3):
            smooth[frame] += (3 - abs(step)) * trace[min(max(frame + step, 0), frames - 1)] / 9
        apex = frame if abs(rt[frame] - match_rt) < abs(rt[apex] - match_rt) else apex
    for frame in range(frames):
        if abs(rt[frame] - match_rt) < stated_width / 2 and smooth[frame] > smooth[apex]:
            apex = frame
    while True:  # uphill, over a dip of one frame
        top = apex
        for frame in range(max(apex - 2, 0), min(apex + 3, frames)):
            top = frame if smooth[frame] > smooth[top] else top
        if top == apex:
            break
        apex = top
    first, stop = _edge(smooth, apex, -1), _edge(smooth, apex, 1) + 1
    area = tall = 0.0
    for frame in range(first, stop):
        area, tall = area + smooth[frame] + 1e-9, tall + (2 * smooth[frame] >= smooth[apex])
    parts[:], done = 0, 0.0
    for frame in range(first, stop):
        # Flanks count less, being more often another ion's. A frame may straddle two thirds.
        weight, share = (
            min(2 * smooth[frame] / (smooth[apex] + 1e-9), 1),
            3 * (smooth[frame] + 1e-9) / area,
        )
        for third in range(THIRDS):
            parts[third, frame] = (
                weight * max(min(done + share, third + 1) - max(done, third), 0) / share
            )
        done += share
    for frame in range(frames):
        parts[BEFORE, frame] = first - 1 - tall <= frame < first - 1
        parts[AFTER, frame] = stop < frame <= stop + tall
    half_width = tall * max(rt[-1] - rt[0], 1e-3) / max(frames - 1, 1) / 2
    return apex, max(abs(rt[apex] - match_rt) - stated_width / 4, 0) / half_width


@kernel
def _edge(smooth: np.ndarray, apex: int, step: int) -> int:
    """The last frame before the tail, or before the valley from which another peak rises."""
    frame = valley = apex
    while 0 <= frame + step < len(smooth) and smooth[frame + step] > _TAIL * smooth[apex]:
        frame += step
        if smooth[frame] > smooth[valley] + 0.15 * smooth[apex]:
            return valley
        valley = frame if smooth[frame] < smooth[valley] else valley
    return frame


@kernel
def sum_parts(pages: np.ndarray, own: np.ndarray, parts: np.ndarray, summed: np.ndarray) -> None:
    summed[:] = 0
    for part in range(len(parts)):
        for frame in range(len(own)):
            weight = np.float32(parts[part, frame])
            if weight > 0.01:
                page = own[frame]
                for channel in range(CHANNELS):
                    for at in range(BINS):
                        summed[part, channel, at] += weight * pages[page, channel, at]
