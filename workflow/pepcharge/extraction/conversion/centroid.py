"""Turns a scan, as its file stores it, into centroids in order of m/z.

A scan may hold centroids already, a profile, or a timsTOF's detector events. The last are
centroided in `events.py`.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from pepcharge.extraction.conversion.events import centroid_events
from pepcharge.extraction.settings import CentroidingSettings
from pepcharge.readers.spectra.scan import LARGEST_INTENSITY, LARGEST_MZ, Scan, within_limits
from pepcharge.support.kernels import kernel

# What `_classify_points` finds.
_TIDY_CENTROIDS = 0
_UNTIDY_CENTROIDS = 1
_PROFILE = 2

# Some files label profiles as centroids. A profile's points lie close together and evenly apart.
_FEWEST_PROFILE_POINTS = 50
_WIDEST_PROFILE_GAP = 4e-5  # between neighbouring points, relative to their m/z
_LARGEST_GAP_CHANGE = 0.2  # from one gap to the next, relative to the gap
_LEAST_EVEN_SHARE = 0.3  # of the points, for a scan to be a profile

# Where a converter has trimmed a profile's zeros, a point's neighbour may belong to another peak.
# It is taken to do so if it is this many times as far away as the other neighbour.
_TRIMMED_GAP_RATIO = 3


class Peaks(NamedTuple):
    """The peaks of one scan."""

    mz: np.ndarray  # float64
    intensity: np.ndarray  # float32


def tidy_centroids(scan: Scan) -> Peaks | None:
    """Return the scan's own points if they need no work, as in most files, and otherwise None.

    They need none if they are centroids in order of m/z, all possible and above zero.
    """
    if scan.events or scan.profile:
        return None
    points = _in_stored_types(scan)
    if _classify_points(points.mz, points.intensity) != _TIDY_CENTROIDS:
        return None
    return points


def centroids(scan: Scan, settings: CentroidingSettings) -> Peaks:
    """Return the centroids of a scan of any kind, in order of m/z and without invalid points."""
    if scan.events:
        joined = centroid_events(scan, settings)
        return Peaks(joined.mz, joined.intensity)

    points = _in_stored_types(scan)
    kind = _classify_points(points.mz, points.intensity)
    if kind == _TIDY_CENTROIDS and not scan.profile:
        return Peaks(points.mz.copy(), points.intensity.copy())

    mz, intensity = _sorted_within_limits(points.mz, points.intensity)
    if kind == _PROFILE or scan.profile:
        apex_mz, apex_intensity = _centroid_profile(mz, intensity)
        # Beside a dip below the baseline, an apex can come out anywhere, or as no number at all.
        return _sorted_within_limits(apex_mz, apex_intensity)
    kept = intensity >= 0 if settings.keep_zero_points else intensity > 0
    return Peaks(mz[kept], intensity[kept])


def _in_stored_types(scan: Scan) -> Peaks:
    """Return the scan's points in the types of `Peaks`. Arrays that have them are not copied."""
    if scan.mz.dtype == np.float64 and scan.intensity.dtype == np.float32:
        return Peaks(scan.mz, scan.intensity)
    with np.errstate(all="ignore"):  # what overflows becomes infinite, and is dropped later
        return Peaks(np.asarray(scan.mz, np.float64), np.asarray(scan.intensity, np.float32))


def _sorted_within_limits(mz: np.ndarray, intensity: np.ndarray) -> Peaks:
    """Return the points whose values are possible, in order of m/z, as the searches need them."""
    order = np.argsort(mz, kind="stable")
    possible = within_limits(mz, intensity)
    order = order[possible[order]]
    return Peaks(mz[order], intensity[order])


@partial(kernel, nogil=False)  # it takes less time than handing the GIL to another thread
def _classify_points(mz: np.ndarray, intensity: np.ndarray) -> int:
    """Return `_PROFILE`, `_UNTIDY_CENTROIDS` or `_TIDY_CENTROIDS`, whatever the scan's label.

    The loops count, with `&` in place of `and`, so that they compile to SIMD instructions.
    """
    size = len(mz)
    evenly_spaced = 0
    for i in range(size - 2):
        gap_before = mz[i + 1] - mz[i]
        gap = mz[i + 2] - mz[i + 1]
        is_close = gap < _WIDEST_PROFILE_GAP * mz[i]
        is_even = abs(gap - gap_before) < _LARGEST_GAP_CHANGE * gap
        evenly_spaced += is_close & is_even & (intensity[i + 1] > 0)
    if size >= _FEWEST_PROFILE_POINTS and evenly_spaced > _LEAST_EVEN_SHARE * size:
        return _PROFILE

    valid = 0
    for i in range(size):
        valid_mz = (mz[i] >= 0) & (mz[i] <= LARGEST_MZ)
        valid_intensity = (intensity[i] > 0) & (intensity[i] <= LARGEST_INTENSITY)
        valid += valid_mz & valid_intensity
    out_of_order = 0
    for i in range(size - 1):
        out_of_order += mz[i] > mz[i + 1]
    if valid < size or out_of_order > 0:
        return _UNTIDY_CENTROIDS
    return _TIDY_CENTROIDS


@kernel
def _centroid_profile(mz: np.ndarray, intensity: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the m/z and height of the apex at each local maximum of a sorted profile.

    The apex is that of the Gaussian through the maximum and its two neighbours. With x as the m/z
    less the maximum's, that is the parabola log(intensity / top) = curvature * x * (x - 2 * shift).
    If a neighbour is not above zero, the apex is at the three points' weighted mean m/z instead.
    """
    apex_mz = np.empty(len(mz), np.float64)
    apex_height = np.empty(len(mz), np.float32)
    count = 0
    for i in range(1, len(mz) - 1):
        left = intensity[i - 1]
        top = intensity[i]
        right = intensity[i + 1]
        x_left = mz[i - 1] - mz[i]
        x_right = mz[i + 1] - mz[i]
        is_maximum = top > left and top >= right and top > 0
        if not is_maximum or x_left == 0 or x_right == 0:
            continue

        if x_right > _TRIMMED_GAP_RATIO * -x_left:
            right = 0
            x_right = -x_left
        elif -x_left > _TRIMMED_GAP_RATIO * x_right:
            left = 0
            x_left = -x_right

        if left > 0 and right > 0:
            left_slope = np.log(left / top) / x_left
            right_slope = np.log(right / top) / x_right
            curvature = (right_slope - left_slope) / (x_right - x_left)
            shift = (curvature * x_left - left_slope) / (2 * curvature)
            apex_height[count] = top * np.exp(-curvature * shift**2)
        else:
            shift = (left * x_left + right * x_right) / (left + top + right)
            apex_height[count] = top
        apex_mz[count] = mz[i] + shift
        count += 1
    return apex_mz[:count].copy(), apex_height[:count].copy()
