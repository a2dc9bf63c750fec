"""The published per-scan readings: each charge is present, absent or ambiguous."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from pepcharge.chemistry.elements import PROTON
from pepcharge.extraction.calibrate import Calibration, nearest_offsets
from pepcharge.extraction.ms1 import Ms1
from pepcharge.extraction.peaks import Spectra, nearest, nearest_from, pair_up, spread
from pepcharge.extraction.targets import Targets
from pepcharge.parallel import in_ranges, kernel
from pepcharge.parameters import CHARGES, MAX_CHARGE, ExtractionParameters


@dataclass(frozen=True)
class Readings:
    """A row per peptide and scan. Peptide `p` has rows `bounds[p]:bounds[p + 1]`."""

    bounds: np.ndarray
    scan: np.ndarray  # position in Ms1
    intensity: np.ndarray  # a column per charge; 0 if absent, NaN if ambiguous
    info: dict[str, Any]


def match(
    ms1: Ms1,
    targets: Targets,
    calibration: Calibration,
    parameters: ExtractionParameters,
    max_offset_mz: float,
    threads: int = 1,
) -> Readings:
    pairs = pair_up(*ms1.within(targets.start, targets.finish), np.isfinite(calibration.shift))
    monoisotopic = targets.masses[:, :1] / np.array(CHARGES) + PROTON
    offsets = nearest_offsets(ms1, pairs, monoisotopic, calibration.shift, threads)
    fwhm = spread(offsets, max_offset_mz)
    del offsets
    limits = (
        parameters.match_spreads * fwhm,
        parameters.extraneous_spreads * fwhm,
        parameters.absent_spreads * fwhm,
        float(parameters.min_cosine),
        float(parameters.extraneous_ratio),
    )
    intensity = np.zeros((len(pairs.scan), MAX_CHARGE), np.float32)
    envelope = np.ascontiguousarray(targets.masses), np.ascontiguousarray(targets.shares)
    arguments = (ms1.peaks, pairs.owner, pairs.scan, *envelope, calibration.shift, limits)
    if np.isfinite(fwhm):  # else no peak lies near any target
        in_ranges(
            lambda a, b: _read(*arguments, pairs.by_scan[a:b], intensity), len(intensity), threads
        )
    return Readings(pairs.bounds, pairs.scan, intensity, {"fwhm": fwhm if fwhm >= 0 else None})


@kernel
def _read(
    spectra: Spectra,
    owner: np.ndarray,
    scan: np.ndarray,
    masses: np.ndarray,
    shares: np.ndarray,
    shift: np.ndarray,
    limits: tuple[float, float, float, float, float],
    rows: np.ndarray,
    readings: np.ndarray,
) -> None:
    begin, end, mz, intensity = spectra
    matched, extraneous, absent, min_cosine, extraneous_ratio = limits
    for row in rows:
        p, low, high = owner[row], begin[scan[row]], end[scan[row]]
        if low == high:
            continue
        for z in range(1, MAX_CHARGE + 1):
            # Shifting the targets up stands for shifting the scan's peaks down.
            base = PROTON + shift[scan[row]]
            m0, m1, m2 = masses[p, 0] / z + base, masses[p, 1] / z + base, masses[p, 2] / z + base
            k0 = nearest(mz, low, high, m0)
            k1 = nearest_from(mz, low, high, k0, m1)
            off0, off1 = abs(mz[k0] - m0), abs(mz[k1] - m1)
            if off0 > absent and off1 > absent:
                continue
            readings[row, z - 1] = np.nan
            k2 = nearest_from(mz, low, high, k1, m2)
            if not (off0 < matched and off1 < matched and abs(mz[k2] - m2) < matched):
                continue
            y0, y1, y2 = (
                np.float64(intensity[k0]),
                np.float64(intensity[k1]),
                np.float64(intensity[k2]),
            )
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
                if (
                    abs(mz[k] - target) <= extraneous
                    and intensity[k] > extraneous_ratio * neighbour
                ):
                    clean = False
            if clean:
                readings[row, z - 1] = product / norm
