"""Response factors from calibration injections."""

import numpy as np
import pandas as pd

MIN_LEVELS = 3  # two points always give R2 = 1


def response_factors(areas: pd.DataFrame, min_r2: float) -> pd.DataFrame:
    """One row per `code`, from its `concentration` and `area`; concentration 0 is a blank.

    The response factor is area over concentration, averaged over the levels. Where the curve
    fails, `log_rrf` is blank and `left_out` says why.
    """
    rows = []
    for code, injections in areas.groupby("code", sort=True):
        is_blank = injections["concentration"] == 0
        blank = injections.loc[is_blank, "area"].mean() if is_blank.any() else 0.0
        levels = injections[~is_blank].groupby("concentration")["area"].mean() - blank
        amount, area = levels.index.to_numpy(float), levels.to_numpy(float)
        r2 = slope = log_rrf = np.nan
        if len(levels) >= MIN_LEVELS:
            varies = np.ptp(area) > 0
            r2 = np.corrcoef(amount, area)[0, 1] ** 2 if varies else 0.0
            slope = np.cov(amount, area)[0, 1] / amount.var(ddof=1) if varies else 0.0
        if len(levels) < MIN_LEVELS:
            left_out = f"fewer than {MIN_LEVELS} concentrations"
        elif r2 < min_r2:
            left_out = f"R2 under {min_r2:g}"
        elif slope <= 0:
            left_out = "area does not rise with concentration"
        elif (area / amount).mean() <= 0:
            left_out = "no signal above the blank"
        else:
            left_out, log_rrf = "", np.log10((area / amount).mean())
        rows.append((code, log_rrf, r2, slope, len(levels), is_blank.sum(), blank, left_out))
    columns = ["code", "log_rrf", "r2", "slope", "levels", "blanks", "blank_area", "left_out"]
    return pd.DataFrame(rows, columns=columns)
