"""Summarises the m/z errors before and after calibration, for a run's summary and quality plot."""

from typing import Any

import numpy as np

from pepcharge.extraction.calibration.scatter import spread

REPORTED_ERRORS = 50_000  # a longer list is thinned to about this many
_HISTOGRAM_BINS = 60
# The histograms cover zero and the median error, with this margin on either side.
_MARGIN_SPREADS = 4
_LEAST_MARGIN_PPM = 3.0


def error_report(before: np.ndarray, after: np.ndarray) -> dict[str, Any]:
    """Return the medians, spreads and histograms of the identified ions' errors, all in ppm.

    `after` is NaN where the scan was dropped. Without any error, the report is empty.
    """
    if not len(before):
        return {}
    stride = max(1, len(before) // REPORTED_ERRORS)
    before = before[::stride]
    after = after[::stride]
    after = after[np.isfinite(after)]

    median_before = float(np.median(before))
    spread_before = spread(before)
    margin = max(_MARGIN_SPREADS * spread_before, _LEAST_MARGIN_PPM)
    lowest = min(median_before, 0) - margin
    highest = max(median_before, 0) + margin
    edges = np.linspace(lowest, highest, _HISTOGRAM_BINS + 1)
    counts_before, _ = np.histogram(before, edges)
    counts_after, _ = np.histogram(after, edges)
    return {
        "median_before_ppm": median_before,
        "spread_before_ppm": spread_before,
        "median_after_ppm": float(np.median(after)) if len(after) else None,
        "spread_after_ppm": spread(after) if len(after) else None,
        "range_ppm": [float(edges[0]), float(edges[-1])],
        "before": counts_before.tolist(),
        "after": counts_after.tolist(),
    }
