"""Chooses the MS1 scans of a run that can give a CSD, and refuses a run that has none.

The functions take the table of all MS1 scans, whose columns are the fields of `ScanSummary`.
"""

from collections import Counter
from pathlib import Path

import numpy as np
import pandas as pd

from pepcharge.support.errors import InputError

# The run's full scan window is the one at this quantile of the widths, so that a few scans with an
# even wider window do not count.
_FULL_WINDOW_QUANTILE = 0.9
_NARROWEST_FULL_WINDOW_MZ = 150
_LEAST_COVERAGE = 0.8  # a scan that covers less of the full window is partial
# A run is refused if many of its partial scans reach well beyond the full window. It then scans
# several windows in turn, and none of them is really full.
_MOST_OVERHANG = 0.1  # of the full window's width
_MOST_OVERHANGING_SCANS = 0.1  # of the scans


def find_partial_scans(scans: pd.DataFrame, path: Path) -> np.ndarray:
    """Tell for each scan whether it covers only part of the full window, and so may hide charges.

    Scans that are left out already, or state no window, are not partial. Raises InputError if the
    run has no full window.
    """
    low = scans["lowest_mz"].to_numpy(float)
    high = scans["highest_mz"].to_numpy(float)
    width = high - low
    is_candidate = (scans["left_out"] == "").to_numpy() & (high > low)
    candidates = np.flatnonzero(is_candidate)
    if len(candidates) == 0:
        return np.zeros(len(scans), bool)

    by_width = candidates[np.argsort(width[candidates], kind="stable")]
    full_scan = by_width[int(_FULL_WINDOW_QUANTILE * len(by_width))]
    full_low = low[full_scan]
    full_high = high[full_scan]
    full_width = width[full_scan]

    overlap = np.minimum(high, full_high) - np.maximum(low, full_low)
    is_partial = is_candidate & (overlap < _LEAST_COVERAGE * full_width)
    overhangs = is_partial & (width - overlap > _MOST_OVERHANG * full_width)
    windows_differ = overhangs.sum() > _MOST_OVERHANGING_SCANS * len(candidates)
    if full_width < _NARROWEST_FULL_WINDOW_MZ or windows_differ:
        raise InputError(
            path,
            f"its MS1 scans cover narrow or differing m/z windows ({full_low:g}-{full_high:g} "
            "is the widest), so no scan shows all of a peptide's charges",
            "Use a run with full scans over one wide window.",
        )
    return is_partial


def count_left_out(scans: pd.DataFrame) -> dict[str, int]:
    """Return how many scans are left out for each reason."""
    return dict(Counter(reason for reason in scans["left_out"] if reason))


def check_usable(usable: pd.DataFrame, left_out: dict[str, int], path: Path) -> None:
    """Raise InputError unless the usable scans, which are in order of time, can give CSDs."""
    if usable.empty:
        reasons = ", ".join(f"{count} {reason}" for reason, count in left_out.items())
        raise InputError(
            path,
            f"none of its MS1 scans can give an undistorted CSD ({reasons})",
            "Use a run with full, positive, high-resolution scans taken without FAIMS.",
        )
    if (usable["peaks"] == usable["zero_peaks"]).all():
        raise InputError(path, "its MS1 scans hold no peaks", "Convert the raw file again.")
    if usable["rt"].duplicated().sum() > len(usable) / 2:
        raise InputError(
            path,
            "most of its MS1 scans share their time, as separate ion mobility scans do",
            "Give the .d folder, or convert with msconvert --combineIonMobilitySpectra.",
        )
