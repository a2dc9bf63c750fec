"""Response factors from calibration injections."""

from typing import Any

import numpy as np
import pandas as pd

from pepcharge.companions.rrf.blanks import backgrounds

MIN_LEVELS = 3  # two points always give R2 = 1
MOST_FOLD = 2.0  # between area over concentration and the slope, which agree through the origin
_COLUMNS = ["code", "log_rrf", "r2", "slope", "levels", "blanks", "blank_area", "left_out"]
_LISTED = 5


def response_factors(areas: pd.DataFrame, min_r2: float) -> pd.DataFrame:
    """One row per `code`, from its `concentration` and `area`; concentration 0 is a blank.

    The response factor is area over concentration, averaged over the levels. Where the curve
    fails, `log_rrf` is blank and `left_out` says why. Where it misses the origin, `warning` does.
    """
    is_blank = areas["concentration"] == 0
    background = backgrounds(areas, is_blank)
    rows = []
    for code, injections in areas[areas["code"].isin(background.index)].groupby("code"):
        blanks, blank_area = background.loc[code]
        means = injections.groupby("concentration")["area"].mean()
        levels = means[means.index > 0] - blank_area
        row = {"code": code, "levels": len(levels), "blanks": int(blanks), "blank_area": blank_area}
        rows.append(row | {"left_out": "", "warning": ""} | _curve(levels, blanks > 0, min_r2))
    return pd.DataFrame(rows, columns=[*_COLUMNS, "warning"])


def _curve(levels: pd.Series, has_blank: bool, min_r2: float) -> dict[str, Any]:
    if len(levels) < MIN_LEVELS:
        row = {"left_out": f"fewer than {MIN_LEVELS} concentrations"}
        if levels.empty:
            row["warning"] = "only blanks: to subtract them from other compounds, name them Blank"
        return row
    amount, area = levels.index.to_numpy(float), levels.to_numpy(float)
    varies = np.ptp(area) > 0
    r2 = np.corrcoef(amount, area)[0, 1] ** 2 if varies else 0.0
    slope = np.cov(amount, area)[0, 1] / amount.var(ddof=1) if varies else 0.0
    line, response = {"r2": r2, "slope": slope}, (area / amount).mean()
    if r2 < min_r2:
        return line | {"left_out": f"R2 under {min_r2:g}"}
    if slope <= 0:
        return line | {"left_out": "area does not rise with concentration"}
    if response <= 0:
        return line | {"left_out": "no signal above the blank"}
    fold = response / slope
    if 1 / MOST_FOLD <= fold <= MOST_FOLD:
        return line | {"log_rrf": np.log10(response)}
    if fold < 1:
        advice = "check for too high a blank, or losses at low levels"
    elif has_blank:
        advice = "check for saturation, or background that the blank lacks"
    else:
        # The intercept is the only measure of the background that there is.
        response, advice = slope, "with no blank the slope is used; add one, and check saturation"
    warning = f"area over concentration is {fold:.3g} times the slope: {advice}"
    return line | {"log_rrf": np.log10(response), "warning": warning}


def curve_warnings(responses: pd.DataFrame) -> list[str]:
    """The first few of the table's warnings, for those who do not open it."""
    warned = responses[responses["warning"] != ""]
    lines = [f"{row.code}: {row.warning}" for row in warned.head(_LISTED).itertuples()]
    if len(warned) > _LISTED:
        lines.append(f"{len(warned) - _LISTED} more curves have a warning in the response table")
    return lines
