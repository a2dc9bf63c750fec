"""Turning a scan as it was stored into sorted centroids."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from pepcharge.readers.spectra.scan import (
    LARGEST_INTENSITY,
    LARGEST_MZ,
    Scan,
    within_limits,
    without_invalid_events,
)
from pepcharge.support.kernels import brief, kernel

if TYPE_CHECKING:
    from pepcharge.extraction.settings import CentroidingSettings

Peaks = tuple[np.ndarray, np.ndarray]

_LARGEST_TOF_STEP = 2e-4  # in sqrt(m/z); timsTOF instruments have about 8e-5
_CLEAN, _UNTIDY, _PROFILE = 0, 1, 2


def tidy_centroids(scan: Scan) -> Peaks | None:
    """The peaks if they are, as in most files, centroids in order, finite and above zero."""
    if scan.events or scan.profile:
        return None
    mz, intensity, state = _inspect_peaks(scan.mz, scan.intensity)
    return (mz, intensity) if state == _CLEAN else None


def centroids(scan: Scan, settings: CentroidingSettings) -> Peaks:
    """m/z as float64 and intensity as float32."""
    if scan.events:
        mz, intensity, _ = centroid_events(scan, settings)
        return mz, intensity
    mz, intensity, state = _inspect_peaks(scan.mz, scan.intensity)
    if state == _CLEAN and not scan.profile:
        return mz, intensity
    mz, intensity = _sorted_within_limits(mz, intensity)
    if scan.profile or state == _PROFILE:
        mz, intensity = _centroid_profile(mz, intensity)
        # Beside a dip below the baseline, an apex can come out anywhere, or as no number at all.
        return _sorted_within_limits(mz, intensity)
    kept = intensity >= 0 if settings.keep_zero_points else intensity > 0
    return mz[kept], intensity[kept]


def _sorted_within_limits(mz: np.ndarray, intensity: np.ndarray) -> Peaks:
    """Return the points whose values are possible, in order of m/z, as the searches need them."""
    order = np.argsort(mz, kind="stable")
    order = order[within_limits(mz, intensity)[order]]
    return mz[order], intensity[order]


@brief
def _inspect_peaks(
    raw_mz: np.ndarray, raw_intensity: np.ndarray
) -> tuple[np.ndarray, np.ndarray, int]:
    """The arrays in their final types; and whether they need tidying, or are a profile."""
    size, untidy, regular = len(raw_mz), 0, 0
    mz, intensity = np.empty(size, np.float64), np.empty(size, np.float32)
    for i in range(size):
        mz[i], intensity[i] = raw_mz[i], raw_intensity[i]
    for i in range(size):
        tidy_mz = (mz[i] >= 0) & (mz[i] <= LARGEST_MZ)
        tidy_intensity = (intensity[i] > 0) & (intensity[i] <= LARGEST_INTENSITY)
        untidy += not (tidy_mz & tidy_intensity)
    for i in range(size - 1):
        untidy += mz[i] > mz[i + 1]
    for i in range(size - 2):
        gap, before = mz[i + 2] - mz[i + 1], mz[i + 1] - mz[i]
        regular += (gap < 4e-5 * mz[i]) & (abs(gap - before) < 0.2 * gap) & (intensity[i + 1] > 0)
    if size >= 50 and regular > 0.3 * size:  # whatever the scan's label says
        return mz, intensity, _PROFILE
    return mz, intensity, _UNTIDY if untidy else _CLEAN


@kernel
def _centroid_profile(mz: np.ndarray, intensity: np.ndarray) -> Peaks:
    """The apex of a Gaussian through each local maximum and its two neighbours."""
    centres, heights = np.empty(len(mz), np.float64), np.empty(len(mz), np.float32)
    found = 0
    for i in range(1, len(mz) - 1):
        left, top, right = intensity[i - 1], intensity[i], intensity[i + 1]
        before, after = mz[i - 1] - mz[i], mz[i + 1] - mz[i]
        if not (top > left and top >= right and top > 0) or before == 0 or after == 0:
            continue
        # Where zeros were trimmed, the next point may belong to another peak.
        if after > -3 * before:
            right, after = 0, -before
        elif -before > 3 * after:
            left, before = 0, -after
        if left > 0 and right > 0:
            rise, fall = np.log(left / top) / before, np.log(right / top) / after
            curvature = (fall - rise) / (after - before)
            shift = (curvature * before - rise) / (2 * curvature)
            centres[found], heights[found] = mz[i] + shift, top * np.exp(-curvature * shift**2)
        else:
            shift = (left * before + right * after) / (left + top + right)
            centres[found], heights[found] = mz[i] + shift, top
        found += 1
    return centres[:found].copy(), heights[:found].copy()


def centroid_events(scan: Scan, settings: CentroidingSettings) -> tuple[np.ndarray, ...]:
    """The published timsTOF centroiding: join strong events at equal or consecutive TOF indices.

    After m/z and intensity comes the 1/K0 of each centroid's tallest event, if the scan has any.
    """
    scan = without_invalid_events(scan)
    tof, mz_of_index = _tof_indices(scan.mz) if scan.tof is None else (scan.tof, scan.mz)
    strong = np.flatnonzero(scan.intensity > settings.min_event_intensity)
    keys = np.sort(tof[strong].astype(np.int64) << 32 | strong)
    heights = scan.intensity[keys & 0xFFFFFFFF].astype(float)
    mz, intensity, tallest = _join_events(
        keys, heights, mz_of_index, float(settings.min_peak_intensity)
    )
    if scan.push is None or scan.mobility is None:
        return mz, intensity, np.empty(0, np.float32)
    return mz, intensity, scan.mobility[scan.push[tallest]].astype(np.float32)


@kernel
def _join_events(
    keys: np.ndarray, heights: np.ndarray, mz_of_index: np.ndarray, peak: float
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """`keys` ascend. Their upper half is an event's TOF index, and the lower its number."""
    centres, totals = np.empty(len(keys), np.float64), np.empty(len(keys), np.float32)
    tallest = np.empty(len(keys), np.int64)
    found, top, summed, total, moment = 0, 0.0, 0.0, 0.0, 0.0
    for i in range(len(keys)):
        index = keys[i] >> 32
        gap = (keys[i + 1] >> 32) - index if i + 1 < len(keys) else 2
        summed += heights[i]
        if heights[i] > top:
            top, tallest[found] = heights[i], keys[i] & 0xFFFFFFFF
        if gap > 0:
            total, moment, summed = total + summed, moment + summed * mz_of_index[index], 0.0
        if gap > 1:
            if total > peak:
                centres[found], totals[found] = moment / total, total
                found += 1
            top = total = moment = 0.0
    return centres[:found].copy(), totals[:found].copy(), tallest[:found].copy()


def _tof_indices(mz: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For files without TOF indices: recover them from the equal steps in sqrt(m/z)."""
    distinct, slot = np.unique(np.asarray(mz, float), return_inverse=True)
    gaps = np.diff(np.sqrt(distinct))
    steps = gaps[gaps < _LARGEST_TOF_STEP]
    step = np.quantile(steps, 0.2) if len(steps) else 0.0
    index = np.concatenate([[0], np.cumsum(np.where(gaps < 1.5 * step, 1, 2))])[: len(distinct)]
    mz_of_index = np.zeros(2 * len(distinct))
    mz_of_index[index] = distinct
    return index[slot].astype(np.uint32), mz_of_index
