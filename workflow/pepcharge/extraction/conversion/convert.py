"""From a spectra file to its usable, centroided MS1 scans."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from pepcharge.extraction.conversion.centroid import centroid_events, centroids, tidy_centroids
from pepcharge.extraction.conversion.ms1 import Ms1
from pepcharge.readers.spectra import read_ms1
from pepcharge.readers.spectra.scan import (
    LARGEST_INTENSITY,
    LARGEST_MZ,
    PARTIAL,
    Scan,
    invalid_points,
    within_limits,
)
from pepcharge.support.errors import InputError
from pepcharge.support.files import StrPath
from pepcharge.support.log import log_kept

if TYPE_CHECKING:
    from pepcharge.extraction.settings import CentroidingSettings

_NARROWEST_WINDOW_MZ = 150
_RESERVED_PEAKS, _TOUCHED_AHEAD = 1 << 26, 1 << 20
_NO_PEAKS = (np.empty(0), np.empty(0, np.float32))


class _Column:
    """An array that grows in place, where concatenating would hold the run twice."""

    def __init__(self, dtype: str) -> None:
        self._room: np.ndarray = np.empty(_RESERVED_PEAKS, dtype)  # costs nothing until written
        self._size = self._touched = 0

    def append(self, values: np.ndarray) -> None:
        start, self._size = self._size, self._size + len(values)
        if self._size > len(self._room):
            self._room.resize(self._size + _RESERVED_PEAKS // 8, refcheck=False)
        if self._size > self._touched:
            # The first write to a page is the slow one. Here it is made without the GIL.
            ahead = min(2 * self._size, self._size + _TOUCHED_AHEAD, len(self._room))
            self._room[self._touched : ahead : 512], self._touched = 0, ahead
        if len(values):
            self._room.data[start : self._size] = values.data  # unlike numpy, this keeps the GIL

    @property
    def values(self) -> np.ndarray:
        return self._room[: self._size]


def convert(
    path: StrPath,
    settings: CentroidingSettings,
    threads: int = 1,
    meanwhile: Callable[[], object] = lambda: None,
) -> Ms1:
    """`meanwhile` is called every few scans, and may end the conversion by raising."""
    source, prepared = read_ms1(path, partial(_prepare, settings), threads)
    columns = all_mz, all_intensity, all_mobility = [_Column(kind) for kind in ("f8", "f4", "f4")]
    headers: list[tuple[float, ...]] = []
    reasons = []
    for header, unfit, peaks in prepared:
        if len(headers) % 16 == 0:
            meanwhile()
        headers.append(header)
        reasons.append(unfit)
        for column, values in zip(columns, peaks, strict=False):
            column.append(values)
    if not headers:
        raise InputError(
            path, "it holds no MS1 scans", "Convert the raw file again, keeping MS level 1."
        )
    number, rt, tic, low, high, counts, zeros, points, invalid, events, least, most = np.array(
        headers
    ).T
    left_out = np.array(reasons, dtype=object)
    left_out[_narrow(low, high, left_out == "", path)] = PARTIAL
    kept = np.flatnonzero(left_out == "")
    kept = kept[np.argsort(rt[kept], kind="stable")]
    counted = dict(Counter(left_out[left_out != ""]))
    _check_usable(rt[kept], (counts - zeros)[kept], counted, path)
    log_kept("MS1 scans", len(headers), counted)
    mz, end = all_mz.values, np.cumsum(counts.astype(np.int64))
    stated = np.isfinite(low[kept] + high[kept]).all()
    window = (np.median(low[kept]), np.median(high[kept])) if stated else (mz.min(), mz.max())
    if len(all_mobility.values) == len(mz):
        span = float(np.nanmin(least)), float(np.nanmax(most))
        source.mobility_range = source.mobility_range or span
    if not invalid[events > 0].any():
        points = points[events == 0]  # events count only if the warning must say how many are lost
    info = {
        "file": Path(path).name,
        **asdict(source),
        "ms1_scans": len(headers),
        "scans_left_out": counted,
        "points": int(points.sum()),
        "invalid_points": int(invalid.sum()),
        "zero_points": int(zeros.sum()),
        "ion_mobility": bool(events.any()),
        "scan_window_mz": list(map(float, window)),
        "scan_window_stated": bool(stated),
    }
    return Ms1(
        index=kept,
        number=number[kept],
        rt=rt[kept],
        tic=tic[kept],
        begin=(end - counts.astype(np.int64))[kept],
        end=end[kept],
        mz=mz,
        intensity=all_intensity.values,
        info=info,
        mobility=all_mobility.values if source.mobility_range else None,
    )


def _prepare(
    settings: CentroidingSettings, scan: Scan
) -> tuple[tuple[float, ...], str, tuple[np.ndarray, ...]]:
    """A scan's numbers, why it is unfit, and its peaks."""
    unfit = scan.unfit or ("" if math.isfinite(scan.rt) else "without a time")
    peaks: tuple[np.ndarray, ...] | None = _NO_PEAKS if unfit else tidy_centroids(scan)
    zeros = invalid = 0
    if peaks is None:
        peaks = (centroid_events if scan.events else centroids)(scan, settings)
        zeros = len(peaks[1]) - int(np.count_nonzero(peaks[1]))
        invalid = invalid_points(scan)
    points = 0 if unfit else len(scan.intensity)
    counts = (len(peaks[0]), zeros, points, invalid, scan.events)
    tic = _total_ion_current(scan)
    window = _stated_window(scan)
    return (scan.number, scan.rt, tic, *window, *counts, *_mobility_span(scan)), unfit, peaks


def _total_ion_current(scan: Scan) -> float:
    """Return the file's value or, if that is missing or impossible, the sum of the intensities."""
    if 0 < scan.tic <= LARGEST_INTENSITY:
        return scan.tic
    intensity = scan.intensity
    if scan.tof is None:
        intensity = intensity[within_limits(scan.mz, intensity)]
    return float(intensity.sum(dtype=float))


def _stated_window(scan: Scan) -> tuple[float, float]:
    """Return the scan's m/z window. An impossible limit makes it unknown."""
    low, high = scan.window
    if abs(low) > LARGEST_MZ or abs(high) > LARGEST_MZ:
        return np.nan, np.nan
    return low, high


def _mobility_span(scan: Scan) -> tuple[float, float]:
    if scan.push is None or scan.mobility is None or not len(scan.push):
        return np.nan, np.nan
    ends = scan.mobility[[scan.push.min(), scan.push.max()]]
    return ends.min(), ends.max()


def _narrow(low: np.ndarray, high: np.ndarray, fit: np.ndarray, path: StrPath) -> np.ndarray:
    """Scans that cover only part of the full window, and would hide some charges."""
    known = np.flatnonzero(fit & (high > low))
    if not len(known):
        return np.zeros(len(fit), bool)
    by_width = known[np.argsort((high - low)[known], kind="stable")]
    full = by_width[int(0.9 * len(by_width))]
    width = high[full] - low[full]
    shared = np.minimum(high, high[full]) - np.maximum(low, low[full])
    narrow = fit & (high > low) & (shared < 0.8 * width)
    beyond = narrow & (high - low - shared > 0.1 * width)
    if width < _NARROWEST_WINDOW_MZ or beyond.sum() > 0.1 * len(known):
        raise InputError(
            path,
            f"its MS1 scans cover narrow or differing m/z windows ({low[full]:g}-{high[full]:g} "
            "is the widest), so no scan shows all of a peptide's charges",
            "Use a run with full scans over one wide window.",
        )
    return narrow


def _check_usable(
    rt: np.ndarray, counts: np.ndarray, left_out: dict[str, int], path: StrPath
) -> None:
    if not len(rt):
        kinds = ", ".join(f"{count} {reason}" for reason, count in left_out.items())
        raise InputError(
            path,
            f"none of its MS1 scans can give an undistorted CSD ({kinds})",
            "Use a run with full, positive, high-resolution scans taken without FAIMS.",
        )
    if not counts.any():
        raise InputError(path, "its MS1 scans hold no peaks", "Convert the raw file again.")
    if np.sum(np.diff(rt) == 0) > len(rt) / 2:
        raise InputError(
            path,
            "most of its MS1 scans share their time, as separate ion mobility scans do",
            "Give the .d folder, or convert with msconvert --combineIonMobilitySpectra.",
        )
