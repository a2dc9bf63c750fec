"""The published per-scan readings: each charge is present, absent or ambiguous."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from pepcharge.chemistry.csd import MAX_CHARGE
from pepcharge.chemistry.elements import PROTON
from pepcharge.extraction.calibration.published import Calibration
from pepcharge.extraction.conversion.ms1 import Ms1
from pepcharge.extraction.peaks import (
    INDEXED_MZ,
    Spectra,
    index_scan,
    nearest_from,
    nearest_indexed,
    nearest_peak,
    pair_up,
    spread,
)
from pepcharge.extraction.readings.types import Readings
from pepcharge.extraction.targets.types import Targets
from pepcharge.support.kernels import kernel
from pepcharge.support.threads import in_ranges

if TYPE_CHECKING:
    from pepcharge.extraction.settings import ExtractionSettings


def match(
    ms1: Ms1,
    targets: Targets,
    calibration: Calibration,
    settings: ExtractionSettings,
    max_offset_mz: float,
    threads: int = 1,
) -> Readings:
    pairs = pair_up(*ms1.within(targets.start, targets.finish), np.isfinite(calibration.shift))
    masses, shares = np.ascontiguousarray(targets.masses), np.ascontiguousarray(targets.shares)
    arguments = (ms1.peaks, pairs.owner, pairs.scan, masses, calibration.shift)
    # Until the second pass, `intensity` holds how far each charge's closest peak is.
    intensity = np.full((len(pairs.scan), MAX_CHARGE), np.inf, np.float32)
    closest = partial(_closest_peaks, *arguments, float(max_offset_mz))
    offsets = in_ranges(
        lambda a, b: closest(pairs.by_scan[a:b], intensity), len(intensity), threads
    )
    fwhm = spread(np.concatenate([np.empty(0), *offsets]))
    del offsets
    limits = (
        settings.match_spreads * fwhm,
        settings.extraneous_spreads * fwhm,
        settings.absent_spreads * fwhm,
        float(settings.min_cosine),
        float(settings.extraneous_ratio),
    )
    if np.isnan(fwhm):  # no peak lies near any target
        intensity[:] = 0
    else:
        read = partial(_read, *arguments, shares, limits)
        in_ranges(lambda a, b: read(pairs.by_scan[a:b], intensity), len(intensity), threads)
    return Readings(pairs.bounds, pairs.scan, intensity, {"fwhm": fwhm if fwhm >= 0 else None})


@kernel
def _closest_peaks(
    spectra: Spectra,
    owner: np.ndarray,
    scan: np.ndarray,
    masses: np.ndarray,
    shift: np.ndarray,
    max_offset: float,
    rows: np.ndarray,
    closest: np.ndarray,
) -> np.ndarray:
    """The #0 offsets within the limit; and into `closest`, the smaller distance at #0 and #1."""
    begin, end, mz, _ = spectra
    offsets, found = np.empty(len(rows) * MAX_CHARGE + 1), 0
    starts, indexed = np.empty(INDEXED_MZ, np.int64), -1
    for row in rows:
        p, low, high = owner[row], begin[scan[row]], end[scan[row]]
        if low == high:
            continue
        if scan[row] != indexed:
            index_scan(mz, low, high, starts)
            indexed = scan[row]
        # Shifting the targets up stands for shifting the scan's peaks down.
        base = PROTON + shift[indexed]
        for z in range(1, MAX_CHARGE + 1):
            m0, m1 = masses[p, 0] / z + base, masses[p, 1] / z + base
            k0 = nearest_indexed(mz, low, high, starts, m0)
            k1 = nearest_from(mz, low, high, k0, m1)
            offsets[found] = mz[k0] - m0
            closest[row, z - 1] = min(abs(offsets[found]), abs(mz[k1] - m1))
            found += abs(offsets[found]) <= max_offset
    return offsets[:found].copy()


@kernel
def _read(
    spectra: Spectra,
    owner: np.ndarray,
    scan: np.ndarray,
    masses: np.ndarray,
    shift: np.ndarray,
    shares: np.ndarray,
    limits: tuple[float, float, float, float, float],
    rows: np.ndarray,
    readings: np.ndarray,
) -> None:
    begin, end, mz, intensity = spectra
    matched, extraneous, absent, min_cosine, extraneous_ratio = limits
    for row in rows:
        p, low, high = owner[row], begin[scan[row]], end[scan[row]]
        base = PROTON + shift[scan[row]]
        for z in range(1, MAX_CHARGE + 1):
            # Most charges are plainly absent. The margin allows for single precision.
            plainly_absent = readings[row, z - 1] > 1.001 * absent
            readings[row, z - 1] = 0
            if plainly_absent:
                continue
            m0, m1, m2 = masses[p, 0] / z + base, masses[p, 1] / z + base, masses[p, 2] / z + base
            k0 = nearest_peak(mz, low, high, m0)
            k1 = nearest_from(mz, low, high, k0, m1)
            off0, off1 = abs(mz[k0] - m0), abs(mz[k1] - m1)
            if off0 > absent and off1 > absent:
                continue
            readings[row, z - 1] = np.nan
            k2 = nearest_from(mz, low, high, k1, m2)
            if not (off0 < matched and off1 < matched and abs(mz[k2] - m2) < matched):
                continue
            y0, y1 = np.float64(intensity[k0]), np.float64(intensity[k1])
            y2 = np.float64(intensity[k2])
            t0, t1, t2 = shares[p, 0], shares[p, 1], shares[p, 2]
            product, norm = y0 * t0 + y1 * t1 + y2 * t2, t0 * t0 + t1 * t1 + t2 * t2
            clean = product > min_cosine * np.sqrt(norm * (y0 * y0 + y1 * y1 + y2 * y2))
            for target, neighbour in (
                (m0 - (m1 - m0), y0),
                (m0 - (m1 - m0) / 2, y0),
                ((m0 + m1) / 2, min(y0, y1)),
                ((m1 + m2) / 2, min(y1, y2)),
            ):
                k = nearest_from(mz, low, high, k0, target)
                close = abs(mz[k] - target) <= extraneous
                if close and intensity[k] > extraneous_ratio * neighbour:
                    clean = False
            if clean:
                readings[row, z - 1] = product / norm
