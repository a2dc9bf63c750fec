"""Estimating concentrations from the peak areas of samples and predicted response factors."""

import numpy as np
import pandas as pd

from pepcharge.companions.rrf.blanks import backgrounds
from pepcharge.support.errors import InputError, closest_names

# The column of log RRF behind each column of concentrations. The highest response gives the lowest
# concentration.
_RESPONSE_COLUMNS = {
    "concentration": "log_rrf",
    "concentration_low_95": "high_95",
    "concentration_high_95": "low_95",
}


def concentrations(predictions: pd.DataFrame, areas: pd.DataFrame, source: object) -> pd.DataFrame:
    """Return a row for each peak that is no blank, with its concentration and its prediction.

        concentration = (area - blank area) / 10 ** log_rrf

    `predictions` comes from `model.predict`, and `areas` from `inputs.read_samples` of the file
    `source`. The unit is that of the model's standards. The 95% interval is that of the response
    factor alone. A peak that is not above its blank gets no concentration, and a `warning`.
    """
    peaks = areas[~areas["is_blank"]].drop(columns="is_blank")
    _check_codes(peaks["code"], predictions["code"], source)
    blank_areas = backgrounds(areas, areas["is_blank"])["blank_area"]
    peaks = peaks.join(blank_areas, on="code")
    table = peaks.merge(predictions, on="code", how="left")

    net_area = table["area"] - table["blank_area"]
    log_area = np.log10(net_area.where(net_area > 0))
    # The concentrations stand between the columns of the peak and those of the prediction.
    for position, name in enumerate(_RESPONSE_COLUMNS, start=len(peaks.columns)):
        log_rrf = table[_RESPONSE_COLUMNS[name]]
        with np.errstate(over="ignore"):  # an interval far outside the model's domain is infinite
            table.insert(position, name, 10 ** (log_area - log_rrf))

    has_no_peak = table["area"].fillna(0) == 0
    peak_warning = np.select(
        [has_no_peak, net_area <= 0], ["no peak", "not above the blank"], default=""
    )
    table["warning"] = (table["warning"] + "; " + peak_warning).str.strip("; ")
    return table


def _check_codes(peak_codes: pd.Series, predicted_codes: pd.Series, source: object) -> None:
    """Refuse the first peak whose compound has no prediction."""
    unknown = peak_codes[~peak_codes.isin(predicted_codes)]
    if unknown.empty:
        return
    code = unknown.iloc[0]
    raise InputError(
        source,
        f"line {unknown.index[0]}: {code!r} is not among the compounds",
        f"The nearest codes are {closest_names(code, predicted_codes)}; add or rename it.",
    )
