"""The published calibration: one m/z shift per scan, from the identified ions."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from pepcharge.extraction.ms1 import Ms1
from pepcharge.extraction.peaks import Spectra, nearest, pair_up, spread
from pepcharge.extraction.targets import Targets
from pepcharge.parallel import in_ranges, kernel
from pepcharge.parameters import CalibrationParameters


@dataclass(frozen=True)
class Calibration:
    shift: np.ndarray  # m/z to subtract from each scan's peaks; NaN for a dropped scan
    info: dict[str, Any]


def calibrate(
    ms1: Ms1, targets: Targets, parameters: CalibrationParameters, threads: int = 1
) -> Calibration:
    scans = len(ms1.rt)
    pairs = pair_up(*ms1.within(targets.ion_start, targets.ion_finish), np.ones(scans, bool))
    mz = targets.ions.mz
    offsets = np.full(len(pairs.scan), np.inf)
    arguments = (ms1.peaks, pairs.owner, pairs.scan, mz, offsets)
    in_ranges(lambda a, b: _offsets(*arguments, pairs.by_scan[a:b]), len(offsets), threads)
    width = spread(offsets, parameters.max_offset_mz)
    kept = np.abs(offsets) < parameters.outlier_spreads * width
    counts = np.bincount(pairs.scan[kept], minlength=scans)
    sums = np.bincount(pairs.scan[kept], offsets[kept], minlength=scans)
    shift = np.where(counts > parameters.thin_scan_offsets, sums / np.maximum(counts, 1), np.nan)
    near = np.flatnonzero(np.abs(offsets) <= parameters.max_offset_mz)
    to_ppm = 1e6 / mz[pairs.owner[near]]
    before, after = offsets[near] * to_ppm, (offsets[near] - shift[pairs.scan[near]]) * to_ppm
    thin = int(np.isnan(shift).sum())
    return Calibration(
        shift,
        {
            "scans_left_out": {"too few identified ions to calibrate": thin} if thin else {},
            "mass_error": error_report(before, after),
        },
    )


@kernel
def _offsets(
    spectra: Spectra,
    owner: np.ndarray,
    scan: np.ndarray,
    targets: np.ndarray,
    offsets: np.ndarray,
    rows: np.ndarray,
) -> None:
    begin, end, mz, _ = spectra
    for row in rows:
        low, high, target = begin[scan[row]], end[scan[row]], targets[owner[row]]
        if low < high:
            offsets[row] = mz[nearest(mz, low, high, target)] - target


def error_report(before: np.ndarray, after: np.ndarray) -> dict[str, Any]:
    """Histograms of the identified ions' errors in ppm, for a run's quality plot."""
    stride = max(1, len(before) // 50_000)
    before, after = before[::stride], after[::stride]
    after = after[np.isfinite(after)]
    if not len(before):
        return {}
    centre, reach = float(np.median(before)), max(4 * spread(before), 3.0)
    edges = np.linspace(min(centre, 0) - reach, max(centre, 0) + reach, 61)
    return {
        "median_before_ppm": centre,
        "spread_before_ppm": spread(before),
        "median_after_ppm": float(np.median(after)) if len(after) else None,
        "spread_after_ppm": spread(after) if len(after) else None,
        "range_ppm": [float(edges[0]), float(edges[-1])],
        "before": np.histogram(before, edges)[0].tolist(),
        "after": np.histogram(after, edges)[0].tolist(),
    }
