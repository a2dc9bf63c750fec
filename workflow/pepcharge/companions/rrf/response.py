"""Measuring the response factors of standards from their calibration curves.

The response factor is peak area over concentration (the paper's equation 2), after the mean blank
has been subtracted from the area.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

from pepcharge.companions.rrf.blanks import backgrounds

MIN_LEVELS = 3  # concentrations in a curve, since two points always give R2 = 1
# Area over concentration equals the slope if a curve passes through the origin. A curve gets a
# warning if the two differ by more than this factor.
MAX_RATIO_TO_SLOPE = 2.0

_COLUMNS = [
    "code",
    "log_rrf",
    "r2",
    "slope",
    "levels",
    "blanks",
    "blank_area",
    "left_out",
    "warning",
]
_MOST_WARNINGS_LISTED = 5


class _Curve(NamedTuple):
    """What one compound's calibration curve gives."""

    r2: float = np.nan
    slope: float = np.nan
    log_rrf: float = np.nan
    left_out: str = ""  # why there is no log_rrf
    warning: str = ""


def response_factors(areas: pd.DataFrame, min_r2: float) -> pd.DataFrame:
    """Return a row for each compound, with its `log_rrf` and the facts of its calibration curve.

    `areas` has a `code`, a `concentration` and an `area` for each injection, and a concentration
    of 0 marks a blank. Injections at one concentration are averaged into a level, and then

        log_rrf = log10(mean over the levels of (area - blank area) / concentration).

    Where a curve fails, `log_rrf` is NaN and `left_out` says why. Where it misses the origin,
    `warning` says so.
    """
    background = backgrounds(areas, is_blank=areas["concentration"] == 0)
    of_compounds = areas[areas["code"].isin(background.index)]
    rows = []
    for code, injections in of_compounds.groupby("code"):
        blank_count = int(background.at[code, "blanks"])
        blank_area = background.at[code, "blank_area"]
        mean_areas = injections.groupby("concentration")["area"].mean()
        net_areas = mean_areas[mean_areas.index > 0] - blank_area
        curve = _evaluate_curve(net_areas, min_r2, has_blank=blank_count > 0)
        rows.append(
            {
                "code": code,
                "levels": len(net_areas),
                "blanks": blank_count,
                "blank_area": blank_area,
                **curve._asdict(),
            }
        )
    return pd.DataFrame(rows, columns=_COLUMNS)


def _evaluate_curve(net_areas: pd.Series, min_r2: float, *, has_blank: bool) -> _Curve:
    """Judge one compound's net areas, which are indexed by concentration."""
    if len(net_areas) < MIN_LEVELS:
        warning = ""
        if net_areas.empty:
            warning = "only blanks: to subtract them from other compounds, name them Blank"
        return _Curve(left_out=f"fewer than {MIN_LEVELS} concentrations", warning=warning)

    concentration = net_areas.index.to_numpy(float)
    area = net_areas.to_numpy(float)
    r2, slope = _r2_and_slope(concentration, area)
    response = (area / concentration).mean()
    if r2 < min_r2:
        return _Curve(r2, slope, left_out=f"R2 under {min_r2:g}")
    if slope <= 0:
        return _Curve(r2, slope, left_out="area does not rise with concentration")
    if response <= 0:
        return _Curve(r2, slope, left_out="no signal above the blank")

    ratio_to_slope = response / slope
    if 1 / MAX_RATIO_TO_SLOPE <= ratio_to_slope <= MAX_RATIO_TO_SLOPE:
        return _Curve(r2, slope, log_rrf=np.log10(response))
    if ratio_to_slope < 1:
        advice = "check for too high a blank, or losses at low levels"
    elif has_blank:
        advice = "check for saturation, or background that the blank lacks"
    else:
        # With no blank, the line's intercept is the only measure of the background.
        response = slope
        advice = "with no blank the slope is used; add one, and check saturation"
    warning = f"area over concentration is {ratio_to_slope:.3g} times the slope: {advice}"
    return _Curve(r2, slope, log_rrf=np.log10(response), warning=warning)


def _r2_and_slope(concentration: np.ndarray, area: np.ndarray) -> tuple[float, float]:
    """Fit a straight line by least squares. Both values are 0 if the areas are all the same."""
    if np.ptp(area) == 0:
        return 0.0, 0.0
    correlation = np.corrcoef(concentration, area)[0, 1]
    covariance = np.cov(concentration, area)[0, 1]
    return correlation**2, covariance / concentration.var(ddof=1)


def curve_warnings(responses: pd.DataFrame) -> list[str]:
    """Return the first few warnings of `response_factors`, for those who do not open its table."""
    warned = responses[responses["warning"] != ""]
    listed = warned.head(_MOST_WARNINGS_LISTED)
    lines = [f"{row.code}: {row.warning}" for row in listed.itertuples()]
    unlisted_count = len(warned) - len(listed)
    if unlisted_count:
        lines.append(f"{unlisted_count} more curves have a warning in the response table")
    return lines
