"""Concentrations from the peak areas of samples and predicted response factors."""

import numpy as np
import pandas as pd

from pepcharge.companions.rrf.blanks import backgrounds
from pepcharge.support.errors import InputError, closest_names


def concentrations(predictions: pd.DataFrame, areas: pd.DataFrame, source: object) -> pd.DataFrame:
    """A row for each of `read_samples` that is no blank, beside its compound's prediction.

    The unit is that of the model's standards. The interval is the response factor's alone.
    """
    samples = areas[~areas["is_blank"]].drop(columns="is_blank")
    known = predictions["code"]
    for line, code in samples.loc[~samples["code"].isin(known), "code"].head(1).items():
        raise InputError(
            source,
            f"line {line}: {code!r} is not among the compounds",
            f"The nearest codes are {closest_names(code, known)}; add or rename it.",
        )
    table = samples.join(backgrounds(areas, areas["is_blank"])["blank_area"], on="code")
    table = table.merge(predictions, on="code", how="left")
    net = table["area"] - table["blank_area"]
    log_area = np.log10(net.where(net > 0))
    # The highest response gives the lowest concentration.
    responses = {"": "log_rrf", "_low_95": "high_95", "_high_95": "low_95"}
    with np.errstate(over="ignore"):
        for place, (end, column) in enumerate(responses.items(), len(samples.columns) + 1):
            table.insert(place, f"concentration{end}", 10 ** (log_area - table[column]))
    reason = np.select(
        [table["area"].fillna(0) == 0, net <= 0], ["no peak", "not above the blank"], ""
    )
    table["warning"] = (table["warning"] + "; " + reason).str.strip("; ")
    return table
